/* A guess or an outlier that moves a result is never silent. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_SHARES_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_SHARES_H

#include "model/notes.h"

#include <stdint.h>

/* Adds "warning: SHARE of WHOLE TEXT" if the share is over 5%. */
bool vod_warn_of_share(vod_notes *notes, const char *name, double share, const char *whole,
                       const char *text, vod_error *error);
/* Whether the largest of `count` values with this `sum` is far from the others. */
bool vod_is_outlier(double largest, double sum, uint64_t count);

#endif
