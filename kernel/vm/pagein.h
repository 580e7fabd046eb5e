/* Reading pages from a disk, and reading ahead of a process that goes through them in order. */
#ifndef VM_PAGEIN_H
#define VM_PAGEIN_H

#include "vm/page.h"

/* How many pages a fault on this one should try to read: 1 unless it continues a sequence. */
size_t pagein_window(const struct page *page);
/* Fills a frame that has just been admitted. The same request fills free frames with up to
 * `window` - 1 following pages, as long as they follow on the disk too. Sleeps. After an error the
 * frame is gone, and the page is as it was. Returns 0 or -EIO. */
int pagein_read(const struct page *page, struct frame *frame, struct origin origin, size_t window);
/* MADV_WILLNEED: reads the page if it is on a disk. Returns 0, or a negated errno. */
int pagein_advance(struct page *page);

#endif
