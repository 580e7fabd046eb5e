/* Page faults. */
#ifndef VM_FAULT_H
#define VM_FAULT_H

#include "vm/page.h"

/* Each is the bit that an entry must have to allow it. */
enum access { ACCESS_READ = PTE_R, ACCESS_WRITE = PTE_W, ACCESS_FETCH = PTE_X };

/* The hardware has refused an access. Either it will succeed when retried, or the process has
 * been killed with a line that says why. */
void fault_handle(struct space *space, const struct registers *registers, uint64_t address,
                  enum access access);

/* The kernel wants to make an access for the process. Returns 0 and the page's entry, which
 * allows it until the next sleep; or -EFAULT. */
int fault_in(struct space *space, uint64_t address, enum access access, pte_t **entry);

/* Finds or loads the page, and counts a reference to it. Returns 0 and its frame, which is not
 * busy; -EIO if it cannot be read; or -EINTR if the process has been killed. */
int fault_get_page(struct page *page, struct frame **frame);

#endif
