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
    vod_names_free(objects->queried_paths);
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
                             (objects->queried_paths = vod_names_create(error))))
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

static bool find_variant(vod_objects *objects, const vod_url *url, bool *variant,
                         vod_error *error) {
    const char *path = url->object.text;
    const size_t length = url->object.length - url->query.length;
    uint32_t unused = 0;
    *variant = vod_names_find(objects->queried_paths, path, length) != VOD_NONE ||
               (url->query.length > 0 && slot_of(objects, key_of(path, length))->key);
    return url->query.length == 0 ||
           vod_names_add(objects->queried_paths, path, length, &unused, error);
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
        !find_variant(objects, url, &object->variant, error))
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
