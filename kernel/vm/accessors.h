/* The kernel as a machine for policies: what their accessors mean on real page tables. */
#ifndef VM_ACCESSORS_H
#define VM_ACCESSORS_H

#include "policy/engine/frames.h"

extern const struct frames_machine kernel_accessors;

#endif
