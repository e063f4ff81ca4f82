#include "heap.h"

#include <malloc.h>

#include "../support/check.h"

void *__real_malloc(size_t);
void *__real_calloc(size_t, size_t);
void *__real_realloc(void *, size_t);
int __real_posix_memalign(void **, size_t, size_t);
void __real_free(void *);

heap_t heap;
static bool armed, stays_short;
static size_t grants_left;

static bool refuse(void)
{
    if (!armed)
        return false;
    if (grants_left > 0) {
        grants_left--;
        return false;
    }
    armed = stays_short;
    heap.refusals++;
    /* errno stays as it is: the library has to set it itself. */
    return true;
}

static void *count_block(void *block)
{
    size_t size = malloc_usable_size(block);
    heap.live_blocks += block != NULL;
    heap.live_bytes += size;
    heap.total_bytes += size;
    if (heap.live_bytes > heap.peak_bytes)
        heap.peak_bytes = heap.live_bytes;
    return block;
}

static void *forget_block(void *block)
{
    heap.live_blocks -= block != NULL;
    heap.live_bytes -= malloc_usable_size(block);
    return block;
}

void *__wrap_malloc(size_t size)
{
    return refuse() ? NULL : count_block(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return refuse() ? NULL : count_block(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    return refuse() ? NULL : count_block(__real_realloc(forget_block(block), size));
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size)
{
    int status = refuse() ? ENOMEM : __real_posix_memalign(block, alignment, size);
    if (status == 0)
        count_block(*block);
    return status;
}

void __wrap_free(void *block)
{
    __real_free(forget_block(block));
}

void heap_recover(void)
{
    armed = false;
}

void fail_each_allocation(void (*scenario)(void))
{
    for (int lasting = 0; lasting < 2; lasting++) {
        size_t turn = 0;
        do {
            heap.refusals = 0;
            armed = true, stays_short = lasting, grants_left = turn++;
            scenario();
            heap_recover();
            CHECK(heap.live_blocks == 0);
        } while (heap.refusals > 0);
        CHECK(turn > 1);
    }
}
