#include "workloads/readers/requests/objects.h"

#include "model/support/memory.h"

void vod_objects_free(vod_objects *objects) {
    vod_names_free(objects->names);
    vod_names_free(objects->video_ids);
    vod_names_free(objects->queried_paths);
    free(objects->items);
    *objects = (vod_objects){0};
}

static bool find_variant(vod_objects *objects, const vod_url *url, bool *variant,
                         vod_error *error) {
    const size_t length = url->object.length - url->query.length;
    uint32_t unused = 0;
    *variant = vod_names_find(objects->queried_paths, url->object.text, length) != VOD_NONE ||
               (url->query.length > 0 &&
                vod_names_find(objects->names, url->object.text, length) != VOD_NONE);
    return url->query.length == 0 ||
           vod_names_add(objects->queried_paths, url->object.text, length, &unused, error);
}

bool vod_objects_find(vod_objects *objects, vod_urls *urls, const vod_url *url,
                      const vod_cell *video, uint32_t *number, vod_error *error) {
    if (!objects->queried_paths && !((objects->names = vod_names_create(error)) &&
                                     (objects->video_ids = vod_names_create(error)) &&
                                     (objects->queried_paths = vod_names_create(error))))
        return false;
    const uint32_t count = vod_names_count(objects->names);
    if (!VOD_RESERVE(objects->items, objects->room, (size_t)count + 1, error) ||
        !vod_names_add(objects->names, url->object.text, url->object.length, number, error))
        return false;
    if (*number < count)
        return true;
    vod_object *object = &objects->items[count];
    *object = (vod_object){.video_id = VOD_NONE,
                           .kind = vod_url_kind_of(url),
                           .is_video = !video && !urls->pattern_text};
    vod_cell id = video ? *video : url->object;
    return (video || vod_url_video(urls, url, &id, error)) &&
           find_variant(objects, url, &object->variant, error) &&
           (id.length == 0 ||
            vod_names_add(objects->video_ids, id.text, id.length, &object->video_id, error));
}
