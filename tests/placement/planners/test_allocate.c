/* The general allocator, and the sort of candidates. */
#include "model/support/macros.h"
#include "model/support/random.h"
#include "placement/planners/allocate.h"
#include "placement/solvers/candidates.h"
#include "tests/support/check.h"

#include <string.h>

enum { VIDEOS = 30, STEPS = 4 };

/* Every step takes one unit of room, and step k of a video gains its first gain over k. */
typedef struct {
    double first_gains[VIDEOS];
    uint32_t taken[VIDEOS];
    uint32_t capacity, used, undone;
} store;

static double next_gain(const store *self, vod_video video) {
    return self->taken[video] < STEPS ? self->first_gains[video] / (self->taken[video] + 1) : 0;
}

static bool offer(void *context, vod_video video, vod_step *step, vod_error *error) {
    (void)error;
    const store *self = context;
    *step = (vod_step){next_gain(self, video), .full = self->used == self->capacity,
                       .crowds = self->used + 1 == self->capacity};
    return true;
}

static bool take(void *context, vod_video video, vod_error *error) {
    (void)error;
    store *self = context;
    self->taken[video]++;
    self->used++;
    return true;
}

static bool undo(void *context, vod_error *error) {
    (void)error;
    store *self = context;
    memset(self->taken, 0, sizeof self->taken);
    self->used = 0;
    self->undone++;
    return true;
}

TEST(the_best_steps_are_taken_whatever_the_last_plan_made_sure) {
    enum { PLANS = 300 };
    vod_error error;
    const vod_catalog catalog = {.count = VIDEOS};
    const vod_view view = {.catalog = &catalog};
    vod_random random = vod_random_stream(1, "allocate");
    double sure_gain = 0;
    uint32_t undone = 0;
    for (int plan = 0; plan < PLANS; plan++) {
        store self = {.capacity = vod_random_below(&random, VIDEOS * STEPS + 10)};
        for (vod_video video = 0; video < VIDEOS; video++)
            self.first_gains[video] = 0.1 + vod_random_uniform(&random);
        require_ok(vod_allocate(&view, self.first_gains,
                                &(vod_allocation){offer, take, &sure_gain, undo}, &self, &error));
        require(self.used == VOD_MIN(self.capacity, VIDEOS * STEPS));
        for (vod_video one = 0; one < VIDEOS; one++)
            for (vod_video other = 0; self.taken[one] > 0 && other < VIDEOS; other++)
                require(self.first_gains[one] / self.taken[one] >= next_gain(&self, other));
        undone += self.undone;
    }
    require(undone > PLANS / 10 && undone < PLANS - PLANS / 10);
}

TEST(candidates_are_sorted_and_equal_ones_stay_in_order) {
    enum { MOST = 70 };
    vod_random random = vod_random_stream(1, "sort");
    for (uint32_t count = 0; count <= MOST; count++) {
        vod_candidate items[MOST], spare[MOST];
        uint64_t ranks[MOST];
        for (uint32_t i = 0; i < count; i++) {
            ranks[i] = vod_random_below(&random, 9);
            items[i] = (vod_candidate){ranks[i], i};
        }
        vod_candidates_sort(items, spare, count);
        for (const vod_candidate *at = items; at < items + count; at++)
            require(at->rank == ranks[at->item] &&
                    (at == items || at[-1].rank < at->rank ||
                     (at[-1].rank == at->rank && at[-1].item < at->item)));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_steps_are_taken_whatever_the_last_plan_made_sure),
        cmocka_unit_test(candidates_are_sorted_and_equal_ones_stay_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
