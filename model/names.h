/* Ids as text, numbered densely in the order they were added. */
#ifndef VODEMU_MODEL_NAMES_H
#define VODEMU_MODEL_NAMES_H

#include "model/request.h"

typedef struct vod_names vod_names;

vod_names *vod_names_create(vod_error *error);
void vod_names_free(vod_names *names);

/* The number of `text`, which is added if new. */
bool vod_names_add(vod_names *names, const char *text, size_t length, uint32_t *number,
                   vod_error *error);
/* VOD_NONE when absent. */
uint32_t vod_names_find(const vod_names *names, const char *text, size_t length);
uint32_t vod_names_count(const vod_names *names);
/* Valid until the next addition. */
const char *vod_names_text(const vod_names *names, uint32_t number);

/* The names `first`, `first + 1`, ... in decimal. */
vod_names *vod_names_sequence(uint32_t first, uint32_t count, vod_error *error);

#endif
