/* Flash crowds: extra peers who all come for one video. */
#ifndef VODEMU_WORKLOADS_GENERATORS_CROWDS_H
#define VODEMU_WORKLOADS_GENERATORS_CROWDS_H

#include "model/catalog.h"
#include "model/params.h"

/* Each of the peers arrives an exponential time after `at`. */
typedef struct {
    vod_time at, half_life;
    uint32_t peers;
    vod_video video; /* VOD_NONE stands for a premiere until the catalogue has gained it */
} vod_crowd;

/* One value of --flash-crowd: `at=20h:peers=10000:half-life=5m:video=7`. */
bool vod_crowd_parse(const char *text, const vod_catalog *library, vod_crowd *crowd,
                     vod_error *error);

#endif
