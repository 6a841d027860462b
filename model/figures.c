#include "model/figures.h"

#include "model/attachment.h"
#include "model/support/memory.h"

#include <math.h>

const vod_totals vod_unrecorded_totals = {NAN, NAN, NAN, NAN, NAN, NAN, NAN,
                                          NAN, NAN, NAN, NAN, NAN, NAN};

typedef struct {
    vod_attachment attachment;
    vod_figures figures;
} attached;

static void free_attached(vod_attachment *attachment) {
    const vod_figures *figures = &((attached *)attachment)->figures;
    for (size_t i = 0; i < figures->stretch_count; i++)
        free(figures->stretches[i].video);
    free(figures->buckets);
    free(figures->caches);
    free(figures->tiers);
    free(figures->saturations);
    free(figures->stretches);
    free(attachment);
}

static vod_figures *find(const vod_notes *notes) {
    for (size_t i = 0; i < notes->count; i++)
        if (notes->items[i].name == vod_attachment_name)
            return &((attached *)(void *)notes->items[i].text)->figures;
    return NULL;
}

const vod_figures *vod_figures_of(const vod_result *result) {
    return find(&result->notes);
}

vod_figures *vod_figures_attach(vod_result *result, vod_error *error) {
    vod_notes *notes = &result->notes;
    if (find(notes))
        return find(notes);
    attached *fresh = VOD_RESERVE(notes->items, notes->room, notes->count + 1, error)
                          ? vod_alloc(1, sizeof *fresh, error)
                          : NULL;
    if (!fresh)
        return NULL;
    fresh->attachment.free = free_attached;
    fresh->figures.totals = vod_unrecorded_totals;
    const union {
        const char *shared;
        char *never_written;
    } name = {vod_attachment_name};
    notes->items[notes->count++] = (vod_note){name.never_written, NAN, (char *)fresh};
    return &fresh->figures;
}
