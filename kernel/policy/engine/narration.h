/* Inside the engine: adding events to the current step. Only while frames->narration is set. */
#ifndef POLICY_ENGINE_NARRATION_H
#define POLICY_ENGINE_NARRATION_H

#include "policy/engine/step.h"
#include "policy/policy.h"

void narrate_fault(struct frames *frames, page_id page);
void narrate_tick(struct frames *frames);
/* What has been said through explain() is the reason for evicting this frame's page. */
void narrate_choice(struct frames *frames, int frame);
/* STEP_EVICT, STEP_CLEAN or STEP_LOAD. */
void narrate_page(struct frames *frames, enum step_kind kind, int frame, int flags);

#endif
