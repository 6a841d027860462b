#include "workloads/readers/requests/objects.h"

#include "model/support/memory.h"

#include <xxhash.h>

enum { FEWEST_SLOTS = 1024 };

typedef struct vod_object_slot {
    uint64_t key; /* 0: empty */
    uint32_t number;
    uint32_t video_id; /* VOD_NONE if the pattern leaves it out */
} slot;

void vod_objects_free(vod_objects *objects) {
    vod_buffer_free(&objects->names);
    vod_names_free(objects->video_ids);
    vod_names_free(objects->without_query);
    vod_names_free(objects->without_host);
    free(objects->slots);
    free(objects->items);
}

static uint64_t key_of(const char *name, size_t length) {
    const uint64_t hash = XXH3_64bits(name, length);
    return hash + (hash == 0);
}

uint64_t vod_objects_expect(const vod_objects *objects, const vod_url *url) {
    const uint64_t key = key_of(url->object.text, url->object.length);
    if (objects->slots)
        VOD_PREFETCH(&objects->slots[key & objects->mask]);
    return key;
}

static slot *slot_of(const vod_objects *objects, uint64_t key) {
    size_t at = key & objects->mask;
    while (objects->slots[at].key && objects->slots[at].key != key)
        at = (at + 1) & objects->mask;
    return &objects->slots[at];
}

static bool make_room(vod_objects *objects, vod_error *error) {
    if (objects->count == INT32_MAX)
        return vod_fail(error, "more than %d distinct URLs", INT32_MAX);
    if (objects->count < objects->mask / 2)
        return true;
    if (!objects->slots && !((objects->video_ids = vod_names_create(error)) &&
                             (objects->without_query = vod_names_create(error)) &&
                             (objects->without_host = vod_names_create(error))))
        return false;
    vod_objects grown = {.mask = VOD_MAX(2 * objects->mask + 1, FEWEST_SLOTS - 1)};
    if (!(grown.slots = vod_alloc(grown.mask + 1, sizeof *grown.slots, error)))
        return false;
    for (size_t i = 0; objects->slots && i <= objects->mask; i++)
        if (objects->slots[i].key)
            *slot_of(&grown, objects->slots[i].key) = objects->slots[i];
    free(objects->slots);
    objects->slots = grown.slots;
    objects->mask = grown.mask;
    return true;
}

/* Whether an earlier object is also `part`, or is so when it is cut as those in `parts` are. */
static bool find_variant(const vod_objects *objects, vod_names *parts, const vod_url *url,
                         vod_cell part, bool *variant, vod_error *error) {
    const bool is_cut = part.length < url->object.length;
    uint32_t unused = 0;
    *variant =
        (vod_names_count(parts) > 0 && vod_names_find(parts, part.text, part.length) != VOD_NONE) ||
        (is_cut && slot_of(objects, key_of(part.text, part.length))->key);
    return !is_cut || vod_names_add(parts, part.text, part.length, &unused, error);
}

static bool find_doubt(vod_objects *objects, const vod_url *url, vod_object *object,
                       vod_error *error) {
    const char *begin = url->object.text, *end = begin + url->object.length;
    bool by_query = false, by_host = false;
    if (!find_variant(objects, objects->without_query, url,
                      vod_cell_between(begin, end - url->query.length), &by_query, error) ||
        !find_variant(objects, objects->without_host, url, vod_cell_between(url->path.text, end),
                      &by_host, error))
        return false;
    const bool unnamed = url->lost_tokens && url->query.length == 0 && vod_url_is_script(url);
    object->doubt = url->lost_query ? VOD_OBJECT_QUERY_CUT
                    : unnamed       ? VOD_OBJECT_NAMED_BY_TOKEN
                    : by_host       ? VOD_OBJECT_HOST_VARIANT
                    : by_query      ? VOD_OBJECT_QUERY_VARIANT
                                    : VOD_OBJECT_SURE;
    return true;
}

static bool add(vod_objects *objects, vod_urls *urls, const vod_url *url, vod_cell video,
                uint32_t *video_id, vod_error *error) {
    if (!VOD_RESERVE(objects->items, objects->room, objects->count + 1, error))
        return false;
    vod_object *object = &objects->items[objects->count++];
    *object = (vod_object){.name_at = objects->names.length,
                           .kind = vod_url_kind_of(url),
                           .is_video = video.length == 0 && !urls->pattern.text};
    if ((video.length == 0 && !vod_url_video(urls, url, &video, error)) ||
        !find_doubt(objects, url, object, error))
        return false;
    vod_buffer_append(&objects->names, url->object.text, video.length > 0 ? url->object.length : 0);
    vod_buffer_append(&objects->names, "", 1);
    return vod_buffer_check(&objects->names, error) &&
           (video.length == 0 ||
            vod_names_add(objects->video_ids, video.text, video.length, video_id, error));
}

bool vod_objects_find(vod_objects *objects, vod_urls *urls, const vod_url *url, uint64_t key,
                      uint32_t *number, vod_cell *video, vod_error *error) {
    if (!make_room(objects, error))
        return false;
    slot *found = slot_of(objects, key);
    if (!found->key) {
        slot fresh = {key, (uint32_t)objects->count, VOD_NONE};
        if (!add(objects, urls, url, *video, &fresh.video_id, error))
            return false;
        *found = fresh;
    }
    *number = found->number;
    *video = vod_cell_of(
        found->video_id == VOD_NONE ? "" : vod_names_text(objects->video_ids, found->video_id));
    return true;
}
