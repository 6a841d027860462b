/* libCacheSim's oracleGeneral: little-endian records of u32 time, u64 id, u32 size and i64 next
 * access. The last is only used to recognise the format. */
#include "workloads/readers/intake.h"

#include "model/support/memory.h"

#include <endian.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { RECORD_BYTES = 24, READ_BYTES = 4 * VOD_BLOCK_ROWS * RECORD_BYTES };

static uint32_t read_32(const char *at) {
    uint32_t value = 0;
    memcpy(&value, at, sizeof value);
    return le32toh(value);
}

static uint64_t read_64(const char *at) {
    uint64_t value = 0;
    memcpy(&value, at, sizeof value);
    return le64toh(value);
}

/* No text but UTF-32 has two zeros at the end of every record. */
bool vod_is_oracle_general(const char *bytes, size_t count) {
    const char *encoding = vod_text_encoding_of(bytes, count);
    bool plausible = count >= RECORD_BYTES && !(encoding && strncmp(encoding, "UTF-32", 6) == 0 &&
                                                read_32(bytes + 20) - 1 < 0x10FFFF);
    /* A download that was never filled in holds only zeros. */
    plausible = plausible && (bytes[0] != 0 || memcmp(bytes, bytes + 1, count - 1) != 0);
    for (size_t at = 0; plausible && at + RECORD_BYTES <= count; at += RECORD_BYTES) {
        const uint64_t next = read_64(bytes + at + 16);
        plausible = next >> 48 == 0 || next >= UINT64_MAX - 1 || next == INT64_MAX;
    }
    return plausible;
}

static bool take_records(vod_intake *intake, const char *at, size_t count, uint64_t before,
                         vod_error *error) {
    vod_batch *batch = &intake->batch;
    for (size_t done = 0; done < count; done += VOD_BLOCK_ROWS) {
        const size_t rows = VOD_MIN(count - done, VOD_BLOCK_ROWS);
        for (size_t i = 0; i < rows; i++, at += RECORD_BYTES) {
            batch->requests[i].start = read_32(at) * VOD_SECOND;
            batch->videos[i] = read_64(at + 4);
            batch->sizes[i] = read_32(at + 12);
            batch->lines[i] = before + done + i + 1;
        }
        batch->count = rows;
        if (!vod_intake_flush(intake, error))
            return false;
    }
    return true;
}

static bool begin(vod_intake *intake, vod_error *error) {
    intake->is_log = intake->has_watches = intake->has_lengths = false;
    intake->has_sizes = true;
    for (size_t i = 0; i < VOD_BLOCK_ROWS; i++)
        intake->batch.requests[i] = (vod_play){.watch = VOD_NEVER, .peer = VOD_NEW_PEER};
    if (vod_params_given(intake->options, "columns") || intake->rows.has_pattern)
        return vod_misuse(error, "%s is oracleGeneral, which takes no --columns or --video-pattern",
                          intake->name);
    return vod_rows_check_peers(&intake->rows, false, intake->name, error) &&
           (intake->layouts++ > 0 ||
            vod_notes_printf(&intake->inputs->notes, "columns", NAN, error,
                             "%s is read as oracleGeneral records: time (s), video, size (B)",
                             intake->name));
}

bool vod_intake_oracle_general(vod_intake *intake, vod_stream *stream, vod_error *error) {
    char *bytes = vod_alloc(READ_BYTES, 1, error);
    bool ok = bytes && begin(intake, error);
    uint64_t records = 0;
    size_t count = READ_BYTES;
    for (; ok && count == READ_BYTES; records += count / RECORD_BYTES)
        ok = vod_stream_read(stream, bytes, READ_BYTES, &count, error) &&
             take_records(intake, bytes, count / RECORD_BYTES, records, error);
    free(bytes);
    return ok && (count % RECORD_BYTES == 0 ||
                  vod_fail(error,
                           "%s is truncated: its oracleGeneral record %" PRIu64
                           " has %zu of 24 bytes; fetch it again",
                           intake->name, records + 1, count % RECORD_BYTES));
}
