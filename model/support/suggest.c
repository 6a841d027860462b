#include "model/support/suggest.h"

#include "model/support/memory.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 40 };

static bool alike(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]);
            best = VOD_MIN(best, VOD_MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                best = VOD_MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[a_length][b_length];
}

void vod_suggest(vod_suggestion *suggestion, const char *known) {
    const size_t typed_length = strnlen(suggestion->typed, LONGEST);
    const size_t distance =
        edit_distance(suggestion->typed, typed_length, known, strnlen(known, LONGEST));
    const bool near =
        distance <= 1 + typed_length / 3 || (typed_length >= 3 && strstr(known, suggestion->typed));
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}
