/* Taking frames from pages. Every function here may sleep, and a pool that it is given must not
 * end meanwhile. Those that can fail return 0, an error of pageout_write()'s, or -EINTR if the task
 * was killed. */
#ifndef VM_EVICT_H
#define VM_EVICT_H

#include "vm/pool.h"

/* On success the pool has a free frame until the next sleep, and `wanted` if that was easy.
 * `incoming` may be null. */
int evict_make_room(struct pool *pool, struct space *space, const struct miss *incoming,
                    size_t wanted);
/* Evicts up to `count` of the policy's victims, if any page can be evicted now. */
int evict_victims(struct pool *pool, const struct miss *incoming, size_t count);
int evict_down_to_limit(struct pool *pool);
/* Releases and cleans the pages that the policy has asked to. */
void evict_serve_requests(struct pool *pool);
/* Evicts a space's pages in a range, at `most` so many to a request, but for locked ones. */
int evict_range(struct space *space, uint64_t start, uint64_t end, size_t most, bool shared_too);

/* An error from here, in words. */
const char *evict_trouble(int error);

#endif
