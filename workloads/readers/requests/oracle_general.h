/* libCacheSim's oracleGeneral: little-endian records of u32 time, u64 id, u32 size and i64 next
 * access. The last is only used to recognise the format. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_ORACLE_GENERAL_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_ORACLE_GENERAL_H

#include "workloads/readers/requests/batch.h"

bool vod_is_oracle_general(const char *bytes, size_t count);
/* Puts the next VOD_BATCH_ROWS records, unless the end comes first, in the empty batch. `records`
 * counts those read, and `empty` those of size 0, which are left out as libCacheSim leaves them. */
bool vod_oracle_general_read(vod_stream *stream, uint64_t *records, uint64_t *empty,
                             vod_batch *batch, vod_error *error);

#endif
