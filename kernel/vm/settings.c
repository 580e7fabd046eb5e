#include "vm/settings.h"

#include <errno.h>

#include "dev/disk.h"
#include "dev/outbox.h"
#include "lib/print.h"
#include "policy/engine/spec.h"
#include "vm/pool.h"

enum { ALL_FLAGS = 2 * POOL_FORESEE - 1, SHORTEST_TICK_US = 1000 };

static const char *conflict(const struct pool_settings *settings)
{
    uint32_t flags = settings->flags;
    bool one_process = flags & (POOL_STRING | POOL_DATA_ONLY);

    if (flags & ~(uint32_t)ALL_FLAGS || settings->allocation > ALLOCATE_PROPORTIONAL)
        return "unknown pool flag or allocation";
    if (flags & POOL_STRING && flags & (POOL_DATA_ONLY | POOL_RECORD | POOL_FORESEE))
        return "a pool for a reference string cannot also hold a program";
    if (flags & POOL_NARRATE && !(flags & POOL_STRING))
        return "only the steps of a reference string can be narrated";
    if (one_process && (flags & POOL_LOAD_CONTROL || settings->allocation != ALLOCATE_GLOBAL))
        return "load control and local allocation need a pool of whole processes";
    if (flags & (POOL_STRING | POOL_RECORD | POOL_FORESEE) && settings->cluster > 1)
        return "a string, a recording or a known future needs pure demand paging: no cluster";
    if (flags & POOL_RECORD && !outbox_exists())
        return "recording needs the outbox disk; use pagelab record";
    if (flags & POOL_FORESEE && (!(flags & POOL_DATA_ONLY) || !disk_find("future")))
        return "knowing a program's future needs its recording; use pagelab run --data-only";
    return NULL;
}

int settings_check(const struct pool_settings *settings, struct policy_spec *spec, char *why)
{
    bool on_string = settings->flags & POOL_STRING;
    uint32_t least = pool_min_frames(settings->flags);

    if (!policy_parse(settings->policy, on_string, spec, why, WHY_SIZE))
        return -EINVAL;
    if (settings->frames < least)
        return fail_because(why, EINVAL, "%u frames are too few: this pool needs at least %u%s",
                            settings->frames, least,
                            on_string ? "" : ", as one instruction can touch that many pages");
    if (settings->cluster > CLUSTER_MAX)
        return fail_because(why, EINVAL, "a cluster has at most %d pages", CLUSTER_MAX);
    if (conflict(settings))
        return fail_because(why, EINVAL, "%s", conflict(settings));
    if (on_string)
        return 0;

    if (spec->needs == NEEDS_PLAN)
        return fail_because(why, EINVAL, "%s needs a plan, so it runs only on a reference string",
                            spec->policy->name);
    if (spec->needs == NEEDS_FUTURE && !(settings->flags & POOL_FORESEE))
        return fail_because(why, EINVAL,
                            "%s needs the future: give it a reference string, or a program "
                            "through pagelab run --data-only",
                            spec->policy->name);
    if (spec->tick && spec->tick < SHORTEST_TICK_US)
        return fail_because(why, EINVAL, "the timer cannot tick faster than tick=1ms");
    return 0;
}
