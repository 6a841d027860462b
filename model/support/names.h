/* Ids as text, numbered densely in the order they were added. */
#ifndef VODEMU_MODEL_SUPPORT_NAMES_H
#define VODEMU_MODEL_SUPPORT_NAMES_H

#include "model/request.h"

typedef struct vod_names vod_names;

vod_names *vod_names_create(vod_error *error);
void vod_names_free(vod_names *names);

/* The number of `text`, which is added if new. */
bool vod_names_add(vod_names *names, const char *text, size_t length, uint32_t *number,
                   vod_error *error);
/* The same for ids that are these values in decimal, at a fraction of the cost. Each value is
 * replaced by its number. */
bool vod_names_add_decimals(vod_names *names, uint64_t *values, size_t count, vod_error *error);
/* VOD_NONE when absent. */
uint32_t vod_names_find(const vod_names *names, const char *text, size_t length);
uint32_t vod_names_count(const vod_names *names);
/* Valid until the next addition. */
const char *vod_names_text(const vod_names *names, uint32_t number);

/* The names `first`, `first + 1`, ... in decimal. */
vod_names *vod_names_sequence(uint32_t first, uint32_t count, vod_error *error);

/* Whether `text` is exactly how `value` is written: `7`, but not `007`, `+7` or `7.0`. */
static inline bool vod_is_decimal(const char *text, size_t length, uint64_t *value) {
    if (length == 0 || length > 20 || (text[0] == '0' && length > 1))
        return false;
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        const unsigned digit = (unsigned)(text[i] - '0');
        if (digit > 9 || (i == 19 && sum > (UINT64_MAX - digit) / 10))
            return false;
        sum = 10 * sum + digit;
    }
    *value = sum;
    return true;
}

#endif
