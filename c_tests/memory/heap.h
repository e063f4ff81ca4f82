/* Counts allocations and makes them fail. The program must be linked with the static library and
 * with the linker's --wrap for malloc, calloc, realloc, posix_memalign and free. */
#ifndef HEAP_H
#define HEAP_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t live_blocks, live_bytes, peak_bytes;
    size_t total_bytes; /* of all blocks so far, freed or not */
    size_t refusals;
} heap_t;

extern heap_t heap;

/* Lets every allocation succeed again. */
void heap_recover(void);

/* Runs `scenario` with its first allocation refused, then its second, and so on to its last; then
 * again with memory staying short until heap_recover. No run may leave a block behind. */
void fail_each_allocation(void (*scenario)(void));

#endif
