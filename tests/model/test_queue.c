#include "model/support/queue.h"
#include "model/support/random.h"
#include "tests/support/check.h"

enum { EVENTS = 2000 };

/* The earliest time in a plain array of what is waiting. */
static vod_time earliest(const vod_time *waiting, uint32_t count) {
    vod_time least = VOD_NEVER;
    for (uint32_t i = 0; i < count; i++)
        least = waiting[i] < least ? waiting[i] : least;
    return least;
}

/* From many events at each instant to a few that lie years apart. */
TEST(events_come_out_in_time_order) {
    for (uint32_t trial = 0; trial < 30; trial++) {
        const uint32_t spread = UINT32_C(1) << (trial % 6 * 4);
        const vod_time unit = ((vod_time)1 << (trial / 6 * 10)) + trial / 6;
        vod_error error;
        vod_queue queue = {0};
        vod_random random = vod_random_stream(trial, "test");
        vod_time waiting[EVENTS], now = 0;
        for (uint32_t i = 0; i <= EVENTS; i++) {
            now = i < EVENTS ? now + unit * vod_random_below(&random, 3) : VOD_TIME_MAX;
            for (vod_event event; vod_queue_pop(&queue, now, &event);) {
                require(event.time <= now && event.time == earliest(waiting, i));
                require(waiting[event.item] == event.time);
                waiting[event.item] = VOD_NEVER;
            }
            require(earliest(waiting, i) > now);
            if (i < EVENTS) {
                waiting[i] = now + unit * (100 * (trial % 3) + vod_random_below(&random, spread));
                require_ok(vod_queue_push(&queue, (vod_event){waiting[i], i, 0}, &error));
            }
        }
        require(vod_queue_count(&queue) == 0);
        vod_queue_free(&queue);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(events_come_out_in_time_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
