#include "workloads/readers/requests/batch.h"

static bool number_before(vod_batch *batch, size_t end, vod_error *error) {
    const size_t first = batch->numbered;
    batch->numbered = end;
    return first == end ||
           vod_names_add_decimals(batch->names, batch->videos + first, end - first, error);
}

bool vod_batch_number(vod_batch *batch, vod_error *error) {
    return number_before(batch, batch->count, error);
}

bool vod_batch_name_video(vod_batch *batch, vod_cell id, vod_error *error) {
    vod_video video = 0;
    if (!number_before(batch, batch->count - 1, error) ||
        !vod_names_add(batch->names, id.text, id.length, &video, error))
        return false;
    batch->videos[batch->numbered++] = video;
    return true;
}
