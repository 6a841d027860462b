#include "workloads/readers/intake.h"

#include "model/support/memory.h"
#include "workloads/readers/viewings.h"

#include <string.h>

enum { LOOK_AHEAD = 16 };

static bool number_videos(vod_intake *intake, vod_error *error) {
    vod_batch *batch = &intake->batch;
    const size_t first = batch->numbered;
    batch->numbered = batch->count;
    return vod_names_add_decimals(intake->videos.names, batch->videos + first, batch->count - first,
                                  error);
}

bool vod_intake_name_video(vod_intake *intake, vod_cell id, vod_error *error) {
    vod_batch *batch = &intake->batch;
    vod_video video = 0;
    if ((batch->numbered < batch->count && !number_videos(intake, error)) ||
        !vod_names_add(intake->videos.names, id.text, id.length, &video, error))
        return false;
    batch->videos[batch->numbered++] = video;
    return true;
}

static bool gather_facts(vod_intake *intake, vod_error *error) {
    const vod_batch *batch = &intake->batch;
    if (!vod_videos_cover(&intake->videos, error))
        return false;
    vod_video_facts *seen = intake->videos.seen;
    for (size_t i = 0; i < batch->count; i++) {
        if (i + LOOK_AHEAD < batch->count)
            VOD_PREFETCH(&seen[batch->videos[i + LOOK_AHEAD]]);
        vod_video_facts *facts = &seen[batch->videos[i]];
        if (intake->has_watches && batch->requests[i].watch != VOD_NEVER)
            facts->watch = VOD_MAX(facts->watch, batch->requests[i].watch);
        if (intake->has_lengths)
            facts->length = VOD_MAX(facts->length, batch->lengths[i]);
        if (intake->has_sizes)
            facts->size_bytes = VOD_MAX(facts->size_bytes, (double)batch->sizes[i]);
    }
    return true;
}

static void mark_extremes(vod_intake *intake, size_t first, size_t end) {
    const vod_batch *batch = &intake->batch;
    for (size_t i = first; i < end; i++) {
        const vod_landmark here = {batch->requests[i].start, intake->name, batch->lines[i]};
        if (!intake->earliest.name || here.start < intake->earliest.start)
            intake->earliest = here;
        if (!intake->latest.name || here.start > intake->latest.start)
            intake->latest = here;
    }
}

bool vod_intake_flush(vod_intake *intake, vod_error *error) {
    vod_batch *batch = &intake->batch;
    vod_spool *spool = intake->is_log ? &intake->pieces : &intake->requests;
    const size_t count = batch->count;
    const uint64_t steps_back = spool->steps_back;
    const bool has_facts = intake->has_watches || intake->has_lengths || intake->has_sizes;
    if (count == 0)
        return true;
    if (!number_videos(intake, error) ||
        (has_facts && !intake->videos.ignores_size && !gather_facts(intake, error)))
        return false;
    for (size_t i = 0; i < count; i++)
        batch->requests[i].video = (vod_video)batch->videos[i];
    if (!vod_spool_add(spool, batch->requests, count, error))
        return false;
    mark_extremes(intake, 0, spool->steps_back == steps_back ? 1 : count);
    mark_extremes(intake, count - 1, count);
    batch->count = batch->numbered = 0;
    return true;
}

static bool add_row(vod_intake *intake, const vod_row *row, uint64_t line, vod_error *error) {
    vod_batch *batch = &intake->batch;
    const size_t at = batch->count;
    const vod_time watch = row->watch < 0 ? VOD_NEVER : row->watch;
    batch->requests[at] =
        (vod_play){row->start, intake->is_log ? vod_piece_code(row) : watch, row->peer};
    batch->lines[at] = line;
    batch->lengths[at] = row->length;
    batch->sizes[at] = row->size_bytes;
    return (vod_is_decimal(row->video.text, row->video.length, &batch->videos[at]) ||
            vod_intake_name_video(intake, row->video, error)) &&
           (++batch->count < VOD_BLOCK_ROWS || vod_intake_flush(intake, error));
}

/* Of many files in one layout, only the first is described. */
static bool describe_layout(vod_intake *intake, const vod_table *table, vod_error *error) {
    vod_buffer earlier = intake->layout;
    intake->layout = (vod_buffer){0};
    vod_layout_describe(&table->layout, &intake->layout);
    const bool same = strcmp(vod_buffer_text(&earlier), vod_buffer_text(&intake->layout)) == 0;
    vod_buffer_free(&earlier);
    vod_buffer_clear(&intake->unit_advice);
    vod_layout_advise(&table->layout, VOD_ROLE_BIT(WATCH) | VOD_ROLE_BIT(LENGTH),
                      &intake->unit_advice);
    return vod_buffer_check(&intake->layout, error) &&
           (same ||
            vod_rows_describe_layout(table, ++intake->layouts, &intake->inputs->notes, error));
}

static bool begin_table(vod_intake *intake, const vod_table *table, vod_error *error) {
    const vod_layout *layout = &table->layout;
    const vod_column *watch = &layout->columns[VOD_ROLE_WATCH];
    intake->is_log = layout->is_log;
    intake->has_watches =
        vod_layout_has(layout, VOD_ROLE_WATCH) || vod_layout_has(layout, VOD_ROLE_END);
    intake->has_lengths = vod_layout_has(layout, VOD_ROLE_LENGTH);
    intake->has_sizes = vod_layout_has(layout, VOD_ROLE_SIZE) && !layout->is_log;
    intake->any_peers |= vod_layout_has(layout, VOD_ROLE_PEER);
    intake->any_watches |= intake->has_watches || layout->is_log;
    intake->doubts_watches |=
        vod_layout_has(layout, VOD_ROLE_WATCH) && !watch->unit_stated && !watch->worded &&
        !(layout->names && strcmp(layout->names[watch->index].text, "watch") == 0);
    return vod_rows_check_peers(&intake->rows, vod_layout_has(layout, VOD_ROLE_PEER), table->name,
                                error) &&
           describe_layout(intake, table, error);
}

static bool take_rows(vod_intake *intake, const vod_plain_plan *plan, vod_table *table,
                      vod_error *error) {
    for (bool found = true; found;) {
        vod_row row;
        if ((plan->width > 0 && !vod_intake_plain(intake, plan, table, error)) ||
            !vod_rows_next(&intake->rows, table, &row, &found, error) ||
            (found && !add_row(intake, &row, table->row.line, error)))
            return false;
    }
    return true;
}

static bool read_text(vod_intake *intake, vod_stream *stream, vod_error *error) {
    vod_table *table = vod_table_create(intake->name, &vod_trace_schema, intake->options,
                                        &intake->rows.passed, error);
    bool ok = table != NULL;
    while (ok && !table->laid_out && !table->row.last)
        ok = vod_table_fill(table, stream, error);
    if (ok && table->laid_out) {
        vod_plain_plan plan;
        vod_plain_prepare(&plan, intake, &table->layout);
        ok = begin_table(intake, table, error) && take_rows(intake, &plan, table, error);
        while (ok && !table->row.last)
            ok = vod_table_fill(table, stream, error) && take_rows(intake, &plan, table, error);
    }
    vod_table_free(table);
    return ok;
}

bool vod_intake_file(vod_intake *intake, const char *path, vod_error *error) {
    vod_stream *stream = vod_stream_open(path, error);
    const char *bytes = NULL;
    size_t count = 0;
    bool ok = stream && vod_stream_peek(stream, &bytes, &count, error);
    if (ok) {
        const vod_format format = vod_format_chosen(intake->options);
        const bool binary =
            format ? format == VOD_FORMAT_ORACLE_GENERAL : vod_is_oracle_general(bytes, count);
        intake->name = vod_stream_name(stream);
        ok = (binary ? vod_intake_oracle_general : read_text)(intake, stream, error) &&
             vod_intake_flush(intake, error) &&
             vod_stream_checksum(stream, &intake->inputs->checksums, error);
    }
    vod_stream_close(stream);
    return ok;
}
