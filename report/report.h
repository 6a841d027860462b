/* Reports: one HTML page that needs no other file and no network. Each function that returns text
 * returns NULL on failure; release the text with free(). */
#ifndef VODEMU_REPORT_REPORT_H
#define VODEMU_REPORT_REPORT_H

#include "../db/database.h"

VOD_BEGIN_C

/* A run with its results, stored or not. */
VOD_API char *vod_report_run(const vod_run *run, vod_error *error);

/* One stored run, or a comparison of several: along their varied options if they are points of
 * one sweep, as its answer if they are points of one sizing, and otherwise side by side. */
VOD_API char *vod_report_stored(vod_db *db, const int64_t *ids, size_t count, vod_error *error);

/* The sweep or sizing that run `id` belongs to, with one run for each point, oldest first; for a
 * run outside any sweep, that run alone. `id` may be VOD_DB_LATEST. Release *ids with free(). */
VOD_API bool vod_report_find_sweep(vod_db *db, int64_t id, int64_t **ids, size_t *count,
                                   vod_error *error);

VOD_END_C
#endif
