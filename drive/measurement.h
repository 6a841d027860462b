/* Charges what the origin sends to the fetches that caused it, and keeps the account in an engine,
 * on the workload's own clock, just as for an emulated policy. */
#ifndef VODEMU_DRIVE_MEASUREMENT_H
#define VODEMU_DRIVE_MEASUREMENT_H

#include "drive/client.h"
#include "emulator/fetches.h"

/* Of the HTTP traffic; bytes are those of bodies. */
typedef struct {
    uint64_t planned_requests;
    double planned_bytes, exact_bytes; /* in whole bytes, and as the model counts them */
    uint64_t requests, origin_requests;
    double origin_bytes;
    uint64_t unexplained; /* replies with a piece that the origin has not sent in this run */
} vod_traffic_counts;

typedef struct vod_measurement vod_measurement;

/* Reads the workload through, to learn its resources. */
vod_measurement *vod_measurement_open(vod_scenario *scenario, vod_error *error);
void vod_measurement_close(vod_measurement *measurement);
const vod_traffic_counts *vod_measurement_counts(const vod_measurement *measurement);

/* Fetches begin in their order, and end in any. Those that have ended wait for the ones before. */
bool vod_measurement_has_room(const vod_measurement *measurement);
/* Gives the request to make, of no bytes if there is none. Either way it must be ended. */
vod_get vod_measurement_begin(vod_measurement *measurement, const vod_fetches *from,
                              const vod_play *fetch);
/* A fetch that has not ended, with the `watch` of its own piece. */
const vod_play *vod_measurement_fetch(const vod_measurement *measurement, uint64_t number);
bool vod_measurement_end(vod_measurement *measurement, uint64_t number, vod_error *error);

/* The origin's side. */
bool vod_measurement_has(const vod_measurement *measurement, vod_resource resource);
void vod_measurement_charge(vod_measurement *measurement, vod_resource resource, int64_t bytes);

/* Once. Lowers `until` to the first fetch that has not ended, and gives the policy `measured` up to
 * then. Free the result even when this fails. */
bool vod_measurement_result(vod_measurement *measurement, vod_time *until, vod_result *result,
                            vod_error *error);

#endif
