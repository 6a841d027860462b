/* The options that say what a sizing asks. */
#ifndef VODEMU_ANALYSIS_SIZING_OPTIONS_H
#define VODEMU_ANALYSIS_SIZING_OPTIONS_H

#include "model/derived/sizing.h"
#include "model/params.h"
#include "model/support/units.h"

/* They go before those of an experiment, some of which they replace. */
extern const vod_param vod_size_options[];

/* Sets the targets and prices. */
bool vod_size_question_parse(const vod_params *options, vod_size_question *question,
                             vod_error *error);

/* Those of --capacities and --capacity; perhaps none. Free `amounts` even when this fails. */
bool vod_size_capacities_parse(const vod_params *options, vod_amount **amounts, size_t *count,
                               vod_error *error);

#endif
