/* What a sizing found, in sentences, for the terminal and the report alike. */
#ifndef VODEMU_REPORT_SIZING_VERDICT_H
#define VODEMU_REPORT_SIZING_VERDICT_H

#include "model/derived/sizing.h"
#include "model/support/buffer.h"

/* Appends unescaped paragraphs, each ended by a null character. The first is the answer, in one
 * sentence. */
void vod_sizing_verdict(const vod_sizing *sizing, vod_buffer *paragraphs);

/* Appends why a curve has no point that meets the targets, as a clause. */
void vod_sizing_shortfall(const vod_sizing *sizing, const vod_size_curve *curve, vod_buffer *text);

/* The unit that suits a rate, such as Mbit/s, and how many of it make a Gbit/s. */
typedef struct {
    const char *name;
    double per_gbps;
} vod_rate_unit;

vod_rate_unit vod_rate_unit_of(double gbps);

#endif
