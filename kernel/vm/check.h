/* The self-check: page tables, the frame table, pools and slots must all tell the same story. It
 * is also the list of this folder's invariants. */
#ifndef VM_CHECK_H
#define VM_CHECK_H

/* Returns 0, or a negated errno and the first disagreement in `why`. Never sleeps. */
int check_everything(char *why);

#endif
