#include "workloads/readers/cells/stream.h"

#include "model/support/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

enum { PACKED_BYTES = 1 << 16, PEEK_BYTES = 24 * 256 };

struct vod_stream {
    const char *path;
    int descriptor;
    bool file_ended;
    XXH3_state_t *checksum;
    enum { PLAIN, GZIP, ZSTD } packing;
    z_stream gzip;
    ZSTD_DCtx *zstd;
    bool inside; /* a gzip member or a zstd frame, where the file must not end */
    size_t packed_used, packed_count, peek_used, peek_count;
    unsigned char packed[PACKED_BYTES];
    char peeked[PEEK_BYTES];
};

const char *vod_stream_name(const vod_stream *stream) {
    return strcmp(stream->path, "-") == 0 ? "standard input" : stream->path;
}

static bool read_file(vod_stream *stream, void *bytes, size_t room, size_t *count,
                      vod_error *error) {
    for (*count = 0; *count < room && !stream->file_ended;) {
        const ssize_t got = read(stream->descriptor, (char *)bytes + *count, room - *count);
        if (got < 0 && errno == EAGAIN) /* whoever made the pipe left it non-blocking */
            poll(&(struct pollfd){.fd = stream->descriptor, .events = POLLIN}, 1, -1);
        else if (got < 0 && errno != EINTR)
            return vod_fail(error, "cannot read %s: %s", vod_stream_name(stream), strerror(errno));
        stream->file_ended = got == 0;
        *count += got > 0 ? (size_t)got : 0;
    }
    XXH3_128bits_update(stream->checksum, bytes, *count);
    return true;
}

static bool refill(vod_stream *stream, vod_error *error) {
    if (stream->packed_used < stream->packed_count)
        return true;
    stream->packed_used = 0;
    return read_file(stream, stream->packed, PACKED_BYTES, &stream->packed_count, error);
}

static bool starts_with(const vod_stream *stream, const char *magic) {
    return stream->packed_count >= strlen(magic) &&
           memcmp(stream->packed, magic, strlen(magic)) == 0;
}

static bool refuse_other_containers(const vod_stream *stream, vod_error *error) {
    static const struct {
        const char *magic, *advice;
    } others[] = {{"PK\3\4", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
                  {"\xd0\xcf\x11\xe0\xa1\xb1", "an Excel workbook; save the sheet as CSV"},
                  {"BZh91AY&SY", "packed with bzip2; unpack it, or pipe it in from bzcat"},
                  {"\3757zXZ", "packed with xz; unpack it, or pipe it in from xzcat"},
                  {"7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack it"},
                  {"PAR1\x15", "a Parquet file; export it as CSV"},
                  {"SQLite format 3", "a database; export the table as CSV"}};
    for (size_t i = 0; i < VOD_COUNT(others); i++)
        if (starts_with(stream, others[i].magic))
            return vod_fail(error, "%s is %s", vod_stream_name(stream), others[i].advice);
    return true;
}

static bool choose_packing(vod_stream *stream, vod_error *error) {
    /* pzstd starts its files with a skippable frame. */
    const bool skippable = stream->packed_count >= 4 && stream->packed[0] >> 4 == 5 &&
                           memcmp(stream->packed + 1, "\x2a\x4d\x18", 3) == 0;
    if (starts_with(stream, "\x1f\x8b\x08")) {
        if (inflateInit2(&stream->gzip, MAX_WBITS + 16) != Z_OK)
            return vod_no_memory(error);
        stream->packing = GZIP;
    } else if (starts_with(stream, "\x28\xb5\x2f\xfd") || skippable) {
        stream->zstd = ZSTD_createDCtx();
        if (!stream->zstd)
            return vod_no_memory(error);
        /* Large public traces are packed with --long=31, beyond the default window. */
        ZSTD_DCtx_setParameter(stream->zstd, ZSTD_d_windowLogMax,
                               ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
        stream->packing = ZSTD;
    }
    return refuse_other_containers(stream, error);
}

vod_stream *vod_stream_open(const char *path, vod_error *error) {
    vod_stream *stream = vod_alloc(1, sizeof *stream, error);
    if (!stream)
        return NULL;
    stream->path = path;
    stream->descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                : open(path, O_RDONLY | O_CLOEXEC);
    if (stream->descriptor < 0)
        vod_fail(error, "cannot open %s: %s", vod_stream_name(stream), strerror(errno));
    else if (!(stream->checksum = XXH3_createState()))
        vod_no_memory(error);
    else if (XXH3_128bits_reset(stream->checksum) == XXH_OK && refill(stream, error) &&
             choose_packing(stream, error))
        return stream;
    vod_stream_close(stream);
    return NULL;
}

void vod_stream_close(vod_stream *stream) {
    if (!stream)
        return;
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    if (stream->packing == GZIP)
        inflateEnd(&stream->gzip);
    ZSTD_freeDCtx(stream->zstd);
    XXH3_freeState(stream->checksum);
    free(stream);
}

static bool damaged(const vod_stream *stream, const char *cause, vod_error *error) {
    return vod_fail(error, "%s: the %s archive is damaged (%s); fetch or pack it again",
                    vod_stream_name(stream), stream->packing == GZIP ? "gzip" : "zstd", cause);
}

static bool step_gzip(vod_stream *stream, ZSTD_inBuffer *in, ZSTD_outBuffer *out,
                      vod_error *error) {
    /* As gzip does, allow the zeros that tapes and block devices pad with. */
    while (!stream->inside && in->pos < in->size && stream->packed[in->pos] == 0)
        in->pos++;
    if (!stream->inside && in->pos == in->size)
        return true;
    z_stream *gzip = &stream->gzip;
    gzip->next_in = stream->packed + in->pos;
    gzip->avail_in = (uInt)(in->size - in->pos);
    gzip->next_out = (Bytef *)out->dst + out->pos;
    gzip->avail_out = (uInt)VOD_MIN(out->size - out->pos, (size_t)1 << 30);
    const int outcome = inflate(gzip, Z_NO_FLUSH);
    in->pos = in->size - gzip->avail_in;
    out->pos = (size_t)(gzip->next_out - (Bytef *)out->dst);
    stream->inside = outcome != Z_STREAM_END;
    if (outcome == Z_MEM_ERROR)
        return vod_no_memory(error);
    /* Another member may follow, as after `cat a.gz b.gz`. */
    if (outcome == Z_STREAM_END ? inflateReset(gzip) == Z_OK
                                : outcome == Z_OK || outcome == Z_BUF_ERROR)
        return true;
    return damaged(stream, gzip->msg ? gzip->msg : "unknown cause", error);
}

static bool step_zstd(vod_stream *stream, ZSTD_inBuffer *in, ZSTD_outBuffer *out,
                      vod_error *error) {
    const size_t outcome = ZSTD_decompressStream(stream->zstd, out, in);
    stream->inside = outcome != 0;
    if (ZSTD_getErrorCode(outcome) == ZSTD_error_memory_allocation)
        return vod_no_memory(error);
    return !ZSTD_isError(outcome) || damaged(stream, ZSTD_getErrorName(outcome), error);
}

static bool unpack(vod_stream *stream, ZSTD_outBuffer *out, vod_error *error) {
    while (out->pos < out->size) {
        if (!refill(stream, error))
            return false;
        const bool starved = stream->packed_count == 0;
        if (starved && !stream->inside)
            break;
        /* Even without input, the decoder may hold output that had no room before. */
        ZSTD_inBuffer in = {stream->packed, stream->packed_count, stream->packed_used};
        const size_t before = out->pos;
        if (!(stream->packing == GZIP ? step_gzip : step_zstd)(stream, &in, out, error))
            return false;
        stream->packed_used = in.pos;
        if (starved && stream->inside && out->pos == before)
            return damaged(stream, "it is truncated", error);
    }
    return true;
}

static size_t take(void *to, size_t room, const void *from, size_t *used, size_t count) {
    const size_t taken = VOD_MIN(room, count - *used);
    memcpy(to, (const char *)from + *used, taken);
    *used += taken;
    return taken;
}

bool vod_stream_read(vod_stream *stream, char *bytes, size_t room, size_t *count,
                     vod_error *error) {
    *count = take(bytes, room, stream->peeked, &stream->peek_used, stream->peek_count);
    if (stream->packing != PLAIN) {
        ZSTD_outBuffer out = {bytes, room, *count};
        const bool ok = unpack(stream, &out, error);
        *count = out.pos;
        return ok;
    }
    *count += take(bytes + *count, room - *count, stream->packed, &stream->packed_used,
                   stream->packed_count);
    size_t more = 0;
    const bool ok = read_file(stream, bytes + *count, room - *count, &more, error);
    *count += more;
    return ok;
}

bool vod_stream_peek(vod_stream *stream, const char **bytes, size_t *count, vod_error *error) {
    if (!vod_stream_read(stream, stream->peeked, PEEK_BYTES, count, error))
        return false;
    *bytes = stream->peeked;
    stream->peek_count = *count;
    return *count < 512 || memcmp(stream->peeked + 257, "ustar", 5) != 0 ||
           !memchr(stream->peeked, 0, 257) ||
           vod_fail(error, "%s is a tar archive; unpack it, or pipe it in from tar -xOf",
                    vod_stream_name(stream));
}

bool vod_checksum_put(const XXH3_state_t *state, const char *path, bool replace,
                      vod_settings *checksums, vod_error *error) {
    const XXH128_hash_t hash = XXH3_128bits_digest(state);
    char text[33];
    snprintf(text, sizeof text, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
    for (size_t i = 0; replace && i < checksums->count; i++) {
        const vod_setting *earlier = &checksums->items[i];
        if (strcmp(earlier->name, path) == 0 && strlen(earlier->value) + 1 == sizeof text) {
            memcpy(earlier->value, text, sizeof text);
            return true;
        }
    }
    return vod_settings_add(checksums, path, text, error);
}

bool vod_stream_checksum(const vod_stream *stream, vod_settings *checksums, vod_error *error) {
    return vod_checksum_put(stream->checksum, stream->path, false, checksums, error);
}
