/* Finds the known name nearest to a mistyped one. */
#ifndef VODEMU_MODEL_SUPPORT_SUGGEST_H
#define VODEMU_MODEL_SUPPORT_SUGGEST_H

#include <stddef.h>

/* Start with {.typed = text}, offer every known name, then read `best`. */
typedef struct {
    const char *typed;
    const char *best; /* NULL when nothing is near */
    size_t distance;
} vod_suggestion;

void vod_suggest(vod_suggestion *suggestion, const char *known);

#endif
