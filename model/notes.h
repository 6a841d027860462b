/* Things worth telling the user and keeping with a run: what was cut, assumed, skipped or proven.
 */
#ifndef VODEMU_MODEL_NOTES_H
#define VODEMU_MODEL_NOTES_H

#include "error.h"

#include <stddef.h>

VOD_BEGIN_C

typedef struct {
    char *name;   /* for queries: "watches_cut" */
    double value; /* its count or figure; NaN when it has none */
    char *text;   /* for people; may be empty */
} vod_note;

/* Start with {0}. */
typedef struct {
    vod_note *items;
    size_t count, room;
} vod_notes;

/* Adds a note, or replaces the one with this name. */
VOD_API bool vod_notes_put(vod_notes *notes, const char *name, double value, const char *text,
                           vod_error *error);
VOD_API bool vod_notes_printf(vod_notes *notes, const char *name, double value, vod_error *error,
                              const char *format, ...) VOD_PRINTF(5, 6);
VOD_API bool vod_notes_merge(vod_notes *notes, const vod_notes *more, vod_error *error);
VOD_API const vod_note *vod_notes_find(const vod_notes *notes, const char *name);
VOD_API void vod_notes_free(vod_notes *notes);

VOD_END_C
#endif
