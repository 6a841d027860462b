#include "workloads/ladder.h"

#include "model/support/buffer.h"
#include "model/support/memory.h"
#include "model/system/catalog_build.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Shares that were rounded to whole percents, such as three of 33%, may miss 100% by this much. */
#define ROUNDED_SHARES 0.0101
/* As for --bitrate. */
#define MOST_BITS_PER_SECOND 1e12

static char *trim(char *text) {
    text += strspn(text, " ");
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--)
        text[length - 1] = '\0';
    return text;
}

/* A share that is not given is left as NaN. */
static bool parse_rung(char *text, struct vod_rung *rung, vod_error *error) {
    const char *rate = trim(strsep(&text, ":"));
    double bits = 0;
    if (!vod_parse_bitrate(rate, &bits) || bits < 1 || bits > MOST_BITS_PER_SECOND ||
        strlen(rate) >= sizeof rung->name.text)
        return vod_misuse(error, "'%s' is not a bitrate such as 3Mbit/s", rate);
    vod_amount share = {.value = NAN};
    if (text && (!vod_parse_amount(trim(text), &share) || share.unit == VOD_AMOUNT_BYTES ||
                 share.value > 1))
        return vod_misuse(error, "'%s' is not a share such as 30%% or 0.3", text);
    *rung = (struct vod_rung){.bytes_per_second = bits / 8, .share = share.value};
    snprintf(rung->name.text, sizeof rung->name.text, "%s", rate);
    return true;
}

static bool parse_rungs(char *text, vod_ladder *ladder, vod_error *error) {
    for (ladder->count = 0; text; ladder->count++) {
        if (ladder->count == VOD_MOST_RUNGS)
            return vod_misuse(error, "give at most %d renditions", VOD_MOST_RUNGS);
        struct vod_rung *rung = &ladder->rungs[ladder->count];
        if (!parse_rung(strsep(&text, ","), rung, error))
            return false;
        for (const struct vod_rung *other = ladder->rungs; other < rung; other++)
            if (other->bytes_per_second == rung->bytes_per_second)
                return vod_misuse(error, "the bitrate %s is given twice", rung->name.text);
        if (!isnan(rung->share) != !isnan(ladder->rungs[0].share))
            return vod_misuse(error, "give a share for every rendition, or for none");
    }
    return true;
}

static bool scale_shares(vod_ladder *ladder, vod_error *error) {
    double sum = 0;
    for (uint32_t i = 0; i < ladder->count; i++)
        sum += ladder->rungs[i].share;
    if (fabs(sum - 1) > ROUNDED_SHARES)
        return vod_misuse(error, "the shares add up to %.4g%%, not 100%%", 100 * sum);
    for (uint32_t i = 0; i < ladder->count; i++)
        ladder->rungs[i].share = isnan(sum) ? 1.0 / ladder->count : ladder->rungs[i].share / sum;
    return true;
}

bool vod_ladder_parse(const char *text, vod_ladder *ladder, vod_error *error) {
    char *copy = vod_strdup(text, error);
    const bool ok = copy && parse_rungs(copy, ladder, error) && scale_shares(ladder, error);
    free(copy);
    return ok || vod_fail_in(error, "ladder: ");
}

vod_random vod_ladder_stream(uint64_t seed) {
    return vod_random_stream(seed, "renditions");
}

uint32_t vod_ladder_draw(const vod_ladder *ladder, vod_random *stream) {
    double left = vod_random_uniform(stream);
    uint32_t rung = 0;
    for (; rung + 1 < ladder->count && left >= ladder->rungs[rung].share; rung++)
        left -= ladder->rungs[rung].share;
    return rung;
}

/* Rung r of video v is entry v * ladder.count + r of the catalogue. */
typedef struct {
    vod_workload workload;
    vod_workload *plain;
    vod_ladder ladder;
    vod_catalog *catalog;
    double *popularity;
} laddered;

typedef struct {
    vod_play_source source;
    vod_play_source *plain;
    const vod_ladder *ladder;
    vod_random stream;
} cursor;

static bool read_plays(vod_play_source *source, vod_play *plays, size_t room, size_t *count,
                       vod_error *error) {
    cursor *self = (cursor *)source;
    if (!self->plain->read(self->plain, plays, room, count, error))
        return false;
    for (vod_play *at = plays; at < plays + *count; at++)
        at->video = at->video * self->ladder->count + vod_ladder_draw(self->ladder, &self->stream);
    return true;
}

static void close_plays(vod_play_source *source) {
    vod_play_source *plain = ((cursor *)source)->plain;
    plain->close(plain);
    free(source);
}

static bool open_plays(const vod_workload *workload, uint64_t seed, vod_play_source **source,
                       vod_error *error) {
    const laddered *whole = (const laddered *)workload;
    vod_play_source *plain = NULL;
    cursor *self = vod_alloc(1, sizeof *self, error);
    if (!self || !whole->plain->open(whole->plain, seed, &plain, error)) {
        free(self);
        return false;
    }
    *self = (cursor){{read_plays, close_plays}, plain, &whole->ladder, vod_ladder_stream(seed)};
    *source = &self->source;
    return true;
}

static void destroy(vod_workload *workload) {
    laddered *self = (laddered *)workload;
    self->plain->destroy(self->plain);
    vod_catalog_free(self->catalog);
    free(self->popularity);
    free(self);
}

/* No bitrate holds an @, so different renditions get different names. */
static vod_names *name_renditions(const vod_catalog *videos, const vod_ladder *ladder,
                                  vod_error *error) {
    vod_names *names = vod_names_create(error);
    vod_buffer name = {0};
    bool ok = names != NULL;
    for (uint32_t entry = 0, number = 0; ok && entry < videos->count * ladder->count; entry++) {
        vod_buffer_clear(&name);
        vod_buffer_printf(&name, "%s@%s", vod_catalog_name(videos, entry / ladder->count),
                          ladder->rungs[entry % ladder->count].name.text);
        ok = vod_buffer_check(&name, error) &&
             vod_names_add(names, name.bytes, name.length, &number, error);
    }
    vod_buffer_free(&name);
    if (!ok)
        vod_names_free(names);
    return ok ? names : NULL;
}

static bool list_renditions(laddered *self, vod_error *error) {
    const vod_catalog *videos = self->plain->catalog;
    const double *popularity = self->plain->popularity;
    const uint32_t rungs = self->ladder.count;
    if ((uint64_t)videos->count * rungs > INT32_MAX)
        return vod_misuse(error, "ladder: that makes more than %d renditions in all; use fewer",
                          INT32_MAX);
    const uint32_t count = videos->count * rungs;
    vod_names *names = name_renditions(videos, &self->ladder, error);
    self->catalog = names ? vod_catalog_create(count, names, 1, 1, error) : NULL;
    self->popularity = popularity ? vod_alloc(count, sizeof *popularity, error) : NULL;
    if (!self->catalog || (popularity && !self->popularity))
        return false;
    for (uint32_t entry = 0; entry < count; entry++) {
        const struct vod_rung *rung = &self->ladder.rungs[entry % rungs];
        const vod_time length = videos->length[entry / rungs];
        self->catalog->length[entry] = length;
        self->catalog->size_bytes[entry] = vod_seconds(length) * rung->bytes_per_second;
        if (popularity)
            self->popularity[entry] = popularity[entry / rungs] * rung->share;
    }
    vod_catalog_find_alike(self->catalog);
    self->workload.catalog = self->catalog;
    self->workload.popularity = self->popularity;
    return true;
}

vod_workload *vod_ladder_apply(vod_workload *plain, const vod_params *options, vod_inputs *inputs,
                               vod_error *error) {
    if (!plain || !vod_params_given(options, "ladder"))
        return plain;
    laddered *self = vod_alloc(1, sizeof *self, error);
    if (!self) {
        plain->destroy(plain);
        return NULL;
    }
    *self = (laddered){*plain, plain};
    self->workload.open = open_plays;
    self->workload.destroy = destroy;
    if ((!plain->pieces ||
         vod_misuse(
             error,
             "--ladder applies to viewings; an access log has the bytes of each fetch already")) &&
        vod_ladder_parse(vod_params_text(options, "ladder"), &self->ladder, error) &&
        list_renditions(self, error) &&
        (!inputs || vod_notes_printf(&inputs->notes, "renditions", self->ladder.count, error,
                                     "renditions of each video: %u. --ladder sets their sizes, and "
                                     "each counts as a video, also in --capacity",
                                     self->ladder.count)))
        return &self->workload;
    destroy(&self->workload);
    return NULL;
}
