#include "workloads/readers/system/videos.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "workloads/readers/rows/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    vod_videos *videos;
    uint64_t repeats, lengths, long_lengths, short_lengths, rates, odd_rates;
} catalog_file;

static bool read_facts(const vod_table *table, vod_video_facts *facts, vod_error *error) {
    const vod_layout *layout = &table->layout;
    int64_t length = 0, size = 0;
    if (!vod_table_amount(table, VOD_ROLE_LENGTH, &length, error) ||
        !vod_table_amount(table, VOD_ROLE_SIZE, &size, error))
        return false;
    *facts = (vod_video_facts){.length = VOD_MAX(length, 0), .size_bytes = fmax((double)size, 0)};
    /* A length times a bitrate need not be whole bytes, and must read back as it was written. */
    double exact = 0;
    if (size > 0 && layout->columns[VOD_ROLE_SIZE].unit->factor == 1 &&
        !vod_read_real(vod_table_cell(table, VOD_ROLE_SIZE), layout->columns[VOD_ROLE_SIZE].mark,
                       &exact))
        facts->size_bytes = exact;
    return true;
}

static bool take_video(vod_table *table, void *context, vod_error *error) {
    catalog_file *file = context;
    vod_videos *videos = file->videos;
    vod_video_facts facts;
    vod_cell id;
    vod_video video = 0;
    if (!read_facts(table, &facts, error) || !vod_table_id(table, VOD_ROLE_VIDEO, &id, error))
        return vod_table_reject(table, error);
    if (!VOD_RESERVE(videos->listed, videos->listed_room, videos->listed_count + 1, error) ||
        !vod_names_add(videos->names, id.text, id.length, &video, error))
        return false;
    if (video == videos->listed_count) {
        videos->listed[videos->listed_count++] = facts;
        file->lengths += facts.length > 0;
        file->long_lengths += facts.length > VOD_DOUBTFUL_LENGTH;
        file->short_lengths += facts.length > 0 && facts.length < 5 * VOD_MINUTE;
        if (facts.length > 0 && facts.size_bytes > 0) {
            const double bits_per_second = 8 * facts.size_bytes / vod_seconds(facts.length);
            file->rates++;
            file->odd_rates += bits_per_second < 1e4 || bits_per_second > 1.2e8;
        }
        return true;
    }
    const vod_video_facts *earlier = &videos->listed[video];
    const bool same = earlier->length == facts.length && earlier->size_bytes == facts.size_bytes;
    file->repeats += same;
    return same ||
           vod_table_check(table, VOD_ROLE_VIDEO, "is listed above with another length or size",
                           error) ||
           vod_table_reject(table, error);
}

/* Film databases give a runtime in minutes, and a size may be in megabytes without saying so. */
static bool warn_of_units(const vod_table *table, const catalog_file *file, vod_notes *notes,
                          vod_error *error) {
    const vod_layout *layout = &table->layout;
    const vod_column *length = &layout->columns[VOD_ROLE_LENGTH];
    if (2 * file->long_lengths > file->lengths &&
        !vod_notes_printf(notes, "catalog_unit_doubt", NAN, error,
                          "warning: most videos in %s last over %s, so the unit looks wrong%s",
                          table->name, vod_format_span(VOD_DOUBTFUL_LENGTH).text,
                          vod_layout_advise(layout, VOD_ROLE_BIT(LENGTH)).text))
        return false;
    if (2 * file->odd_rates > file->rates)
        return vod_notes_printf(
            notes, "catalog_rate_doubt", NAN, error,
            "warning: most videos in %s play at under 10 kbit/s or over 120 Mbit/s, so a unit "
            "looks wrong; state the units as in --catalog-columns video=1,length=2:min,size=3:MB",
            table->name);
    return 2 * file->short_lengths <= file->lengths || length->unit_stated || length->worded ||
           !layout->names ||
           strncmp(vod_name_key(vod_layout_name(layout, VOD_ROLE_LENGTH)).text, "run", 3) != 0 ||
           vod_notes_printf(
               notes, "catalog_runtime_doubt", NAN, error,
               "warning: most runtimes in %s are under 5 minutes; if they count minutes, pass %s",
               table->name, vod_layout_spell(layout, VOD_ROLE_BIT(LENGTH), "min").text);
}

static bool describe_file(const vod_table *table, void *context, vod_notes *notes,
                          vod_error *error) {
    const catalog_file *file = context;
    return VOD_NOTE_COUNTS(
               notes, error,
               {"catalog_repeats", file->repeats, "repeated catalog rows, counted once"}) &&
           (file->videos->ignores_size || warn_of_units(table, file, notes, error));
}

bool vod_videos_open(vod_videos *videos, const char *path, const vod_params *options,
                     vod_inputs *inputs, vod_error *error) {
    const vod_time length = options ? vod_params_time(options, "video-length") : 0;
    const double bitrate = options ? vod_params_number(options, "bitrate") : 0;
    *videos = (vod_videos){.names = vod_names_create(error),
                           .has_file = path != NULL,
                           .ignores_size = options && vod_params_flag(options, "ignore-size"),
                           .usual_length = length > 0 ? length : VOD_HOUR,
                           .bytes_per_second = (bitrate > 0 ? bitrate : 5e6) / 8};
    catalog_file file = {.videos = videos};
    const vod_table_job job = {&vod_catalog_schema, &file, take_video, describe_file};
    return videos->names && (!path || vod_table_read(path, &job, options, inputs, error));
}

void vod_videos_free(vod_videos *videos) {
    vod_names_free(videos->lent_names ? NULL : videos->names);
    free(videos->listed);
    free(videos->seen);
    *videos = (vod_videos){0};
}

bool vod_videos_cover(vod_videos *videos, vod_error *error) {
    const size_t count = vod_names_count(videos->names);
    if (!VOD_RESERVE(videos->seen, videos->seen_room, count, error))
        return false;
    while (videos->seen_count < count)
        videos->seen[videos->seen_count++] = (vod_video_facts){0};
    return true;
}

static const vod_video_facts nothing_known;

static const vod_video_facts *listed_facts(const vod_videos *videos, vod_video video) {
    return video < videos->listed_count && !videos->ignores_size ? &videos->listed[video]
                                                                 : &nothing_known;
}

vod_time vod_playing_time(double bytes, double bytes_per_second) {
    const vod_time time =
        vod_time_from_seconds(fmin(bytes / bytes_per_second, vod_seconds(VOD_TIME_MAX)));
    return VOD_MAX(time, bytes > 0);
}

double vod_videos_rate(const vod_videos *videos, vod_video video) {
    const vod_video_facts *listed = listed_facts(videos, video);
    return listed->length > 0 && listed->size_bytes > 0
               ? listed->size_bytes / vod_seconds(listed->length)
               : videos->bytes_per_second;
}

double vod_videos_listed_bytes(const vod_videos *videos, vod_video video) {
    const vod_video_facts *listed = listed_facts(videos, video);
    return listed->size_bytes > 0 ? listed->size_bytes
                                  : vod_seconds(listed->length) * videos->bytes_per_second;
}

/* Leaves the size at 0 if nothing gives one. */
static vod_length_source best_facts(const vod_videos *videos, vod_video video,
                                    vod_video_facts *best) {
    const bool is_seen = video < videos->seen_count && (videos->fetched || !videos->ignores_size);
    const vod_video_facts *listed = listed_facts(videos, video),
                          *seen = is_seen ? &videos->seen[video] : &nothing_known;
    if (videos->fetched)
        listed =
            seen->size_bytes > vod_videos_listed_bytes(videos, video) ? &nothing_known : listed;
    const double size = listed->size_bytes > 0 || (videos->fetched && listed->length > 0)
                            ? listed->size_bytes
                            : seen->size_bytes;
    const vod_time lengths[VOD_LENGTH_SOURCES] = {
        listed->length, seen->length,
        size > 0 ? vod_playing_time(size, vod_videos_rate(videos, video)) : 0, seen->reach,
        videos->usual_length};
    vod_length_source source = VOD_LENGTH_LISTED;
    while (source < VOD_LENGTH_ASSUMED && lengths[source] <= 0)
        source++;
    *best = (vod_video_facts){.length = lengths[source], .size_bytes = size};
    return source;
}

vod_length_source vod_videos_source(const vod_videos *videos, vod_video video) {
    return best_facts(videos, video, &(vod_video_facts){0});
}

void vod_videos_measure(vod_videos *videos, vod_video video, vod_catalog *catalog) {
    vod_video_facts best;
    videos->unlisted += videos->has_file && video >= videos->listed_count;
    videos->sources[best_facts(videos, video, &best)]++;
    catalog->length[video] = best.length;
    catalog->size_bytes[video] =
        best.size_bytes > 0 ? best.size_bytes : vod_seconds(best.length) * videos->bytes_per_second;
}

vod_catalog *vod_videos_catalog(vod_videos *videos, uint32_t spare, vod_error *error) {
    const uint32_t count = vod_names_count(videos->names);
    vod_catalog *catalog =
        vod_catalog_create(count + spare, videos->names, videos->usual_length,
                           vod_seconds(videos->usual_length) * videos->bytes_per_second, error);
    videos->lent_names = true;
    if (catalog && !videos->has_file && videos->seen_count == 0) {
        videos->sources[VOD_LENGTH_ASSUMED] = count;
    } else if (catalog) {
        for (vod_video video = 0; video < count; video++)
            vod_videos_measure(videos, video, catalog);
        vod_catalog_find_alike(catalog);
    }
    return catalog;
}

bool vod_videos_describe(const vod_videos *videos, vod_notes *notes, vod_error *error) {
    char assumed[128], sized[128];
    snprintf(assumed, sizeof assumed, "videos taken to last %s (--video-length)",
             vod_format_duration(videos->usual_length).text);
    snprintf(sized, sizeof sized, "videos whose length is their size at %s Mbit/s (--bitrate)",
             vod_format_number(videos->bytes_per_second * 8 / 1e6).text);
    return VOD_NOTE_COUNTS(
        notes, error,
        {"videos_not_in_catalog", videos->unlisted,
         "warning: videos that the catalog does not list"},
        {"lengths_from_size", videos->fetched ? 0 : videos->sources[VOD_LENGTH_FROM_SIZE], sized},
        {"lengths_from_watch", videos->sources[VOD_LENGTH_FROM_WATCH],
         videos->has_offsets ? "videos whose length is the furthest position watched"
                             : "videos whose length is their longest watch"},
        {"lengths_assumed", videos->sources[VOD_LENGTH_ASSUMED], assumed});
}
