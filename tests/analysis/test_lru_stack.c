#include "analysis/sizing/lru_stack.h"
#include "model/support/random.h"
#include "tests/support/check.h"

#include <string.h>

enum { MOST_PIECES = 700, REQUESTS = 20000 };

static uint64_t size_of(uint32_t piece, uint64_t largest) {
    return vod_mix(piece) % (largest + 1);
}

/* The stack as a list, which is walked from the top. */
static void compare_with_a_list(uint32_t pieces, uint32_t spread, uint64_t largest) {
    vod_random random = vod_random_stream(pieces, "requests");
    uint32_t list[MOST_PIECES], count = 0;
    vod_lru_stack stack = {0};
    vod_error error;
    for (int request = 0; request < REQUESTS; request++) {
        const uint32_t piece =
            spread * vod_random_below(&random, 1 + vod_random_below(&random, pieces));
        uint64_t expected = size_of(piece, largest), distance = 0;
        uint32_t place = 0;
        while (place < count && list[place] != piece)
            expected += size_of(list[place++], largest);
        vod_lru_stack_expect(&stack, piece);
        vod_lru_stack_approach(&stack, piece);
        require_ok(vod_lru_stack_ask(&stack, piece, size_of(piece, largest), &distance, &error));
        assert_int_equal(distance, place < count ? expected : VOD_INFINITE_DISTANCE);
        count += place == count;
        memmove(list + 1, list, place * sizeof *list);
        list[0] = piece;
    }
    vod_lru_stack_free(&stack);
}

TEST(distances_are_those_of_a_list) {
    compare_with_a_list(1, 1, 5);
    compare_with_a_list(9, 1, 2);
    compare_with_a_list(MOST_PIECES, 1, 1000);
    compare_with_a_list(MOST_PIECES, 1 << 22, 1000);
}

TEST(sums_may_wrap_around) {
    compare_with_a_list(MOST_PIECES, 3, UINT64_MAX / MOST_PIECES - 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(distances_are_those_of_a_list),
                                       cmocka_unit_test(sums_may_wrap_around)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
