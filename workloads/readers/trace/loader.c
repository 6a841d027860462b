#include "workloads/readers/trace/loader.h"

#include "model/support/memory.h"
#include "workloads/readers/requests/bare_rows.h"
#include "workloads/readers/requests/oracle_general.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LOOK_AHEAD = 16 };

void vod_loader_free(vod_loader *loader) {
    vod_row_parser_free(&loader->parser);
    vod_videos_free(&loader->videos);
    vod_renditions_free(&loader->renditions);
    vod_spool_free(&loader->requests);
    vod_spool_free(&loader->fetches);
    free(loader);
}

static bool gather_facts(vod_loader *loader, vod_error *error) {
    const vod_batch *batch = &loader->batch;
    if (!vod_videos_cover(&loader->videos, error))
        return false;
    vod_video_facts *seen = loader->videos.seen;
    for (size_t i = 0; i < batch->count; i++) {
        if (i + LOOK_AHEAD < batch->count)
            VOD_PREFETCH(&seen[batch->videos[i + LOOK_AHEAD]]);
        vod_video_facts *facts = &seen[batch->videos[i]];
        const vod_play *request = &batch->requests[i];
        loader->videos.has_offsets |= request->offset > 0;
        if (loader->has_watches && request->watch > 0 && request->watch != VOD_NEVER) {
            facts->reach =
                VOD_MAX(facts->reach, VOD_MIN(request->offset + request->watch, VOD_TIME_MAX));
            if (request->watch > loader->longest_watch.time)
                loader->longest_watch =
                    (vod_landmark){request->watch, loader->name, batch->lines[i]};
        }
        if (loader->has_lengths)
            facts->length = VOD_MAX(facts->length, batch->lengths[i]);
        if (loader->has_sizes && batch->sizes[i] > 0) {
            const double size = (double)batch->sizes[i];
            loader->stated_bytes += size;
            loader->sizes_differ |= facts->size_bytes > 0 && size != facts->size_bytes;
            facts->size_bytes = VOD_MAX(facts->size_bytes, size);
        }
    }
    return true;
}

static void mark_extremes(vod_loader *loader, size_t first, size_t end) {
    const vod_batch *batch = &loader->batch;
    for (size_t i = first; i < end; i++) {
        const vod_landmark here = {batch->requests[i].start, loader->name, batch->lines[i]};
        if (!loader->earliest.name || here.time < loader->earliest.time)
            loader->earliest = here;
        if (!loader->latest.name || here.time > loader->latest.time)
            loader->latest = here;
    }
}

/* Empties the batch into the spool. */
static bool flush(vod_loader *loader, vod_error *error) {
    vod_batch *batch = &loader->batch;
    vod_spool *spool = loader->is_log ? &loader->fetches : &loader->requests;
    const size_t count = batch->count;
    const uint64_t steps_back = spool->steps_back;
    const bool has_facts =
        loader->has_watches || loader->has_offsets ||
        (!loader->videos.ignores_size && (loader->has_lengths || loader->has_sizes));
    if (count == 0)
        return true;
    if (!vod_batch_number(batch, error) || (has_facts && !gather_facts(loader, error)))
        return false;
    for (size_t i = 0; i < count; i++)
        batch->requests[i].video = (vod_video)batch->videos[i];
    if (!vod_spool_add(spool, batch->requests, count, error))
        return false;
    mark_extremes(loader, 0, spool->steps_back == steps_back ? 1 : count);
    mark_extremes(loader, count - 1, count);
    batch->count = batch->numbered = 0;
    return true;
}

/* Of many files in one layout, only the first is described. */
static bool describe_layout(vod_loader *loader, const vod_table *table, vod_error *error) {
    const vod_phrase earlier = loader->layout;
    loader->layout = vod_layout_describe(&table->layout);
    loader->unit_advice =
        vod_layout_advise(&table->layout, VOD_ROLE_BIT(WATCH) | VOD_ROLE_BIT(LENGTH) |
                                              VOD_ROLE_BIT(OFFSET) | VOD_ROLE_BIT(STOP_OFFSET));
    vod_layout bare = table->layout;
    bare.columns[VOD_ROLE_LENGTH].index = bare.columns[VOD_ROLE_SIZE].index = VOD_NONE;
    loader->without_lengths = vod_layout_spell(&bare, 0, NULL);
    if (loader->has_sizes)
        loader->sizes_as_sent = vod_layout_spell_addition(
            &table->layout, VOD_ROLE_SENT, table->layout.columns[VOD_ROLE_SIZE].index);
    if (strcmp(earlier.text, loader->layout.text) == 0)
        return true;
    char name[32] = "columns";
    if (++loader->layouts > 1)
        snprintf(name, sizeof name, "columns_%u", loader->layouts);
    return vod_table_describe(table, name, &loader->inputs->notes, error);
}

static bool begin_table(vod_loader *loader, const vod_table *table, vod_error *error) {
    const vod_layout *layout = &table->layout;
    const vod_column *watch = &layout->columns[VOD_ROLE_WATCH];
    loader->is_log = layout->is_log;
    loader->has_watches = vod_layout_has_watches(layout) && !layout->is_log;
    loader->has_offsets = vod_layout_has(layout, VOD_ROLE_OFFSET) && !layout->is_log;
    loader->has_lengths = !layout->is_log && (vod_layout_has(layout, VOD_ROLE_LENGTH) ||
                                              vod_layout_has(layout, VOD_ROLE_BITRATE));
    loader->has_sizes = vod_layout_has(layout, VOD_ROLE_SIZE) && !layout->is_log;
    loader->any_peers |= vod_layout_has_peers(layout);
    loader->any_watches |= loader->has_watches || layout->is_log;
    loader->watch_unit_assumed |=
        vod_layout_has(layout, VOD_ROLE_WATCH) && !watch->unit_stated && !watch->worded &&
        !(layout->names && strcmp(vod_layout_name(layout, VOD_ROLE_WATCH), "watch") == 0);
    return vod_row_parser_check_peers(&loader->parser, layout, table->name, error) &&
           describe_layout(loader, table, error);
}

static bool take_rows(vod_loader *loader, vod_table *table, vod_error *error) {
    vod_batch *batch = &loader->batch;
    const vod_bare_plan plan = vod_bare_rows_plan(&loader->parser, &table->layout);
    for (bool found = true; found;) {
        vod_row row;
        uint64_t decimal = UINT64_MAX;
        if (!vod_bare_rows_read(&plan, &loader->parser, table, batch, error) ||
            (batch->count == VOD_BATCH_ROWS && !flush(loader, error)) ||
            !vod_row_parser_next(&loader->parser, table, &row, &found, error))
            return false;
        if (!found)
            break;
        vod_is_decimal(row.video.text, row.video.length, &decimal);
        if (!vod_batch_add(batch, &row, decimal, table->row.line, error))
            return false;
        vod_play *request = &batch->requests[batch->count - 1];
        if (loader->is_log)
            *request = vod_fetch_pack(&row.fetch);
        else if (!vod_renditions_find(&loader->renditions, &row, request, error))
            return false;
    }
    return flush(loader, error);
}

static bool read_text(vod_loader *loader, vod_stream *stream, vod_error *error) {
    vod_table *table =
        vod_table_open(stream, &vod_trace_schema, loader->options, &loader->parser.passed, error);
    const bool ok = table && (!table->laid_out || (begin_table(loader, table, error) &&
                                                   take_rows(loader, table, error)));
    vod_table_free(table);
    return ok;
}

static bool read_oracle_general(vod_loader *loader, vod_stream *stream, vod_error *error) {
    loader->is_log = loader->has_watches = loader->has_offsets = loader->has_lengths = false;
    loader->has_sizes = true;
    if (vod_params_given(loader->options, "columns") || loader->parser.urls.pattern.text)
        return vod_misuse(error, "%s is oracleGeneral, which takes no --columns or --video-pattern",
                          loader->name);
    bool ok = vod_row_parser_check_peers(&loader->parser, NULL, loader->name, error) &&
              (loader->layouts++ > 0 ||
               vod_notes_printf(&loader->inputs->notes, "columns", NAN, error,
                                "%s is read as oracleGeneral records: time (s), video, size (B)",
                                loader->name));
    for (uint64_t records = 0, wanted = 0; ok && records == wanted; wanted += VOD_BATCH_ROWS)
        ok = vod_oracle_general_read(stream, &records, &loader->empty_records, &loader->batch,
                                     error) &&
             flush(loader, error);
    return ok &&
           VOD_NOTE_COUNTS(&loader->inputs->notes, error,
                           {"records_empty", loader->empty_records, "records of size 0, left out"});
}

bool vod_loader_read(vod_loader *loader, const char *path, vod_error *error) {
    vod_stream *stream = vod_stream_open(path, error);
    const char *bytes = NULL;
    size_t count = 0;
    const vod_format *format = NULL;
    bool ok = stream && vod_format_find(loader->options, &format, error) &&
              vod_stream_peek(stream, &bytes, &count, error);
    if (ok) {
        const bool binary =
            format ? format->syntax == VOD_SYNTAX_BINARY
                   : vod_is_oracle_general(bytes, count) &&
                         !vod_text_reads_as(vod_params_text(loader->options, "encoding"), bytes,
                                            count);
        loader->name = vod_stream_name(stream);
        loader->batch.names = loader->videos.names;
        ok = (binary ? read_oracle_general : read_text)(loader, stream, error) &&
             vod_stream_checksum(stream, &loader->inputs->checksums, error);
    }
    vod_stream_close(stream);
    return ok;
}
