#include "workloads/readers/requests/renditions.h"

#include "model/support/memory.h"
#include "model/support/units.h"

#include <string.h>

/* Each is the largest on its rows, or 0. */
typedef struct vod_rendition {
    double bits_per_second, size_bytes;
} rendition;

void vod_renditions_free(vod_renditions *renditions) {
    vod_names_free(renditions->names);
    free(renditions->known);
    vod_buffer_free(&renditions->name);
    *renditions = (vod_renditions){0};
}

/* Returns the rendition's bitrate: the row's, or else one that its name spells, as 3Mbit/s does. */
static double spell_name(const vod_row *row, vod_buffer *name) {
    double rate = (double)row->bits_per_second;
    vod_buffer_clear(name);
    vod_buffer_append(name, row->video.text, row->video.length);
    if (row->rendition.length == 0) {
        vod_buffer_printf(name, "@%sMbit/s", vod_format_number(rate / 1e6).text);
        return rate;
    }
    const vod_label label = vod_cell_label(row->rendition);
    vod_buffer_printf(name, "@%s", label.text);
    const bool has_unit = strstr(label.text, "bit/s") || strstr(label.text, "bps");
    return rate > 0 || (has_unit && vod_parse_bitrate(label.text, &rate)) ? rate : 0;
}

bool vod_renditions_find(vod_renditions *renditions, const vod_row *row, vod_play *play,
                         vod_error *error) {
    play->piece = 0;
    if (row->rendition.length == 0 && row->bits_per_second <= 0)
        return true;
    if (!renditions->names && !(renditions->names = vod_names_create(error)))
        return false;
    vod_buffer *name = &renditions->name;
    const double rate = spell_name(row, name);
    const uint32_t count = vod_names_count(renditions->names);
    uint32_t number = 0;
    if (!vod_buffer_check(name, error) ||
        !VOD_RESERVE(renditions->known, renditions->room, (size_t)count + 1, error) ||
        !vod_names_add(renditions->names, name->bytes, name->length, &number, error))
        return false;
    const rendition before = number < count ? renditions->known[number] : (rendition){0};
    renditions->known[number] = (rendition){VOD_MAX(before.bits_per_second, rate),
                                            VOD_MAX(before.size_bytes, (double)row->size_bytes)};
    play->piece = number + 1;
    return true;
}

bool vod_renditions_place(vod_renditions *renditions, const vod_catalog *videos,
                          vod_catalog *catalog, vod_play *play, vod_error *error) {
    const vod_video video = play->video;
    const rendition *own = play->piece ? &renditions->known[play->piece - 1] : NULL;
    const char *name =
        own ? vod_names_text(renditions->names, play->piece - 1) : vod_catalog_name(videos, video);
    const uint32_t count = vod_names_count(catalog->names);
    play->piece = 0;
    if (!vod_names_add(catalog->names, name, strlen(name), &play->video, error))
        return false;
    if (play->video < count)
        return true;
    const vod_time length = videos->length[video];
    double size = videos->size_bytes[video];
    if (own && own->size_bytes > 0)
        size = own->size_bytes;
    else if (own && own->bits_per_second > 0)
        size = vod_seconds(length) * own->bits_per_second / 8;
    else
        renditions->unrated += own != NULL;
    catalog->length[play->video] = length;
    catalog->size_bytes[play->video] = size;
    return true;
}

bool vod_renditions_describe(const vod_renditions *renditions, vod_notes *notes, vod_error *error) {
    return !renditions->names ||
           VOD_NOTE_COUNTS(
               notes, error,
               {"trace_renditions", vod_names_count(renditions->names),
                "renditions, each stored apart and counted as a video"},
               {"renditions_unrated", renditions->unrated,
                "warning: renditions with no bitrate or size, taken to play at their video's rate",
                "; name a bitrate or a size in --columns"});
}
