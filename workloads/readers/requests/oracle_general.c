#include "workloads/readers/requests/oracle_general.h"

#include <endian.h>
#include <inttypes.h>
#include <string.h>

enum { RECORD_BYTES = 24 };

static inline uint64_t read_field(const char *at, size_t bytes) {
    uint64_t value = 0;
    memcpy(&value, at, bytes);
    return le64toh(value);
}

/* No text but UTF-32 has two zeros at the end of every record. */
bool vod_is_oracle_general(const char *bytes, size_t count) {
    const char *encoding = vod_text_encoding_of(bytes, count);
    bool plausible = count >= RECORD_BYTES && !(encoding && strncmp(encoding, "UTF-32", 6) == 0 &&
                                                read_field(bytes + 20, 4) - 1 < 0x10FFFF);
    /* A download that was never filled in holds only zeros. */
    plausible = plausible && (bytes[0] != 0 || memcmp(bytes, bytes + 1, count - 1) != 0);
    for (size_t at = 0; plausible && at + RECORD_BYTES <= count; at += RECORD_BYTES) {
        const uint64_t next = read_field(bytes + at + 16, 8);
        plausible = next >> 48 == 0 || next >= UINT64_MAX - 1 || next == INT64_MAX;
    }
    return plausible;
}

bool vod_oracle_general_read(vod_stream *stream, uint64_t *records, uint64_t *empty,
                             vod_batch *batch, vod_error *error) {
    char bytes[VOD_BATCH_ROWS * RECORD_BYTES];
    size_t count = 0;
    if (!vod_stream_read(stream, bytes, sizeof bytes, &count, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0, before = *records; i < count / RECORD_BYTES; i++) {
        const char *at = bytes + i * RECORD_BYTES;
        batch->requests[kept] =
            (vod_play){(vod_time)read_field(at, 4) * VOD_SECOND, VOD_NEVER, VOD_NEW_PEER};
        batch->videos[kept] = read_field(at + 4, 8);
        batch->sizes[kept] = (int64_t)read_field(at + 12, 4);
        batch->lines[kept] = before + i + 1;
        kept += batch->sizes[kept] > 0;
    }
    batch->count = kept;
    *records += count / RECORD_BYTES;
    *empty += count / RECORD_BYTES - kept;
    return count % RECORD_BYTES == 0 ||
           vod_fail(error,
                    "%s is truncated: its oracleGeneral record %" PRIu64
                    " has %zu of 24 bytes; fetch it again",
                    vod_stream_name(stream), *records + 1, count % RECORD_BYTES);
}
