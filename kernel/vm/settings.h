/* Which pool settings make sense together. */
#ifndef VM_SETTINGS_H
#define VM_SETTINGS_H

#include "abi.h"
#include "policy/policy.h"

/* Returns 0 and the policy, or -EINVAL and a sentence. The strings must be terminated. */
int settings_check(const struct pool_settings *settings, struct policy_spec *spec, char *why);

#endif
