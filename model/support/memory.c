#include "model/support/memory.h"

#include "model/support/units.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Linux grants more than it has and kills the process on use, so absurd sizes are refused here. */
static bool plausible(size_t count, size_t item_bytes) {
    const double bytes = (double)count * (double)item_bytes;
    if (bytes < 1e9)
        return true;
    const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return bytes < (double)PTRDIFF_MAX && (machine <= 0 || bytes <= machine);
}

static void refuse(size_t count, size_t item_bytes, vod_error *error) {
    vod_fail(error, "out of memory (%s more were needed); try a smaller system or fewer threads",
             vod_format_bytes((double)count * (double)item_bytes).text);
}

/* Large tables are read at random, where page faults and address translation cost more than the
 * work. The advice covers whole pages: on part of a mapping it would stop realloc from moving it.
 */
static void *on_huge_pages(void *items, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes >= (size_t)4 << 20) {
        const size_t offset = (uintptr_t)items % (size_t)sysconf(_SC_PAGESIZE);
        (void)madvise((char *)items - offset, offset + bytes, MADV_HUGEPAGE);
    }
#else
    (void)bytes;
#endif
    return items;
}

void *vod_alloc(size_t count, size_t item_bytes, vod_error *error) {
    void *items = plausible(count, item_bytes) ? calloc(count ? count : 1, item_bytes) : NULL;
    if (items)
        return on_huge_pages(items, count * item_bytes);
    refuse(count, item_bytes, error);
    return NULL;
}

char *vod_strdup(const char *text, vod_error *error) {
    const size_t bytes = strlen(text) + 1;
    char *copy = vod_alloc(bytes, 1, error);
    return copy ? memcpy(copy, text, bytes) : NULL;
}

void *vod_grow(void *items, size_t *room, size_t needed, size_t item_bytes, vod_error *error) {
    const size_t count = VOD_MAX(VOD_MAX(needed, *room + *room / 2), 4);
    void *grown = plausible(count, item_bytes) ? realloc(items, count * item_bytes) : NULL;
    if (!grown) {
        refuse(count, item_bytes, error);
        return items;
    }
    *room = count;
    return on_huge_pages(grown, count * item_bytes);
}
