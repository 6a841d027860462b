/* Checks columns that were chosen by their names against what the first rows hold. */
#ifndef VODEMU_WORKLOADS_READERS_CHOICES_H
#define VODEMU_WORKLOADS_READERS_CHOICES_H

#include "workloads/readers/layout.h"

/* Fails, with the options that settle it, if the rows make another choice as plausible. */
bool vod_choices_check(const vod_layout *layout, vod_cursor rows, vod_error *error);

#endif
