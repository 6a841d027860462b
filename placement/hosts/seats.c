#include "placement/hosts/seats.h"

bool vod_seats_open(vod_seats *seats, const vod_view *view, vod_error *error) {
    return vod_copies_open(&seats->rows, vod_topology_caches(view->topology), view->catalog,
                           sizeof(vod_row), error);
}

static void free_seats(const vod_row *row) {
    if (row->seats != &row->only)
        free(row->seats);
}

void vod_seats_close(vod_seats *seats) {
    for (size_t i = 0; i < seats->count; i++)
        free_seats(seats->listed[i]);
    free(seats->listed);
    vod_copies_close(&seats->rows);
}

size_t vod_row_search(const vod_row *row, vod_time phase, uint32_t tag) {
    size_t low = 0;
    for (size_t high = row->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const vod_seat *at = &row->seats[middle];
        if (at->phase < phase || (at->phase == phase && at->tag < tag))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static vod_row *add_row(vod_seats *seats, vod_cache cache, vod_video video, vod_error *error) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers
    if (!VOD_RESERVE(seats->listed, seats->room, seats->count + 1, error))
        return NULL;
    vod_row *row = (vod_row *)vod_copies_add(&seats->rows, cache, video, 0, error);
    if (!row)
        return NULL;
    row->seats = &row->only;
    row->room = 1;
    row->index = (uint32_t)seats->count++;
    seats->listed[row->index] = row;
    return row;
}

static bool widen(vod_row *row, vod_error *error) {
    const uint32_t room = 2 * row->room + 2;
    vod_seat *wider = vod_alloc(room, sizeof *wider, error);
    if (!wider)
        return false;
    memcpy(wider, row->seats, row->count * sizeof *wider);
    free_seats(row);
    row->seats = wider;
    row->room = room;
    return true;
}

static void count_served(vod_row *row, const vod_seat *seat, int change) {
    row->served += seat->feeds ? 0 : (uint32_t)change;
    row->phase_seconds += seat->feeds ? 0 : change * vod_seconds(seat->phase);
}

bool vod_seats_take(vod_seats *seats, vod_cache cache, vod_video video, vod_seat seat,
                    vod_error *error) {
    vod_row *row = (vod_row *)vod_copies_find(&seats->rows, cache, video);
    row = row ? row : add_row(seats, cache, video, error);
    if (!row || (row->count == row->room && !widen(row, error)))
        return false;
    const size_t at = vod_row_search(row, seat.phase, seat.tag + 1);
    memmove(row->seats + at + 1, row->seats + at, (row->count - at) * sizeof seat);
    row->seats[at] = seat;
    row->count++;
    row->taken++;
    count_served(row, &seat, 1);
    return true;
}

/* Empty seats are cleared away together, so that a crowd does not shift for each one who leaves. */
void vod_seats_leave(vod_seats *seats, vod_cache cache, vod_video video, vod_seat seat) {
    vod_row *row = (vod_row *)vod_copies_find(&seats->rows, cache, video);
    if (--row->taken == 0) {
        seats->listed[row->index] = seats->listed[--seats->count];
        seats->listed[row->index]->index = row->index;
        free_seats(row);
        vod_copies_remove(&seats->rows, &row->key);
        return;
    }
    vod_seat *at = row->seats + vod_row_search(row, seat.phase, seat.tag);
    while (at->empty)
        at++;
    at->empty = true;
    count_served(row, at, -1);
    if (2 * row->taken > row->count)
        return;
    uint32_t kept = 0;
    for (size_t i = 0; i < row->count; i++)
        if (!row->seats[i].empty)
            row->seats[kept++] = row->seats[i];
    row->count = kept;
}
