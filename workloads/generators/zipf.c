#include "workloads/generators/zipf.h"

#include <math.h>

/* Popularity falls with rank, so one sweep from each end builds the table: the donor tops up the
 * short columns, and once it is short itself the next donor tops it up. GSL's gsl_ran_discrete
 * does not check all its allocations. */
static void build_columns(vod_zipf *zipf) {
    const double count = zipf->count;
    uint32_t donor = 0, last = zipf->count - 1;
    double left = zipf->popularity[0] * count;
    while (donor < last) {
        if (left < 1) {
            zipf->columns[donor] = (vod_zipf_column){(uint32_t)(fmax(left, 0) * 0x1p32), donor + 1};
            left += zipf->popularity[++donor] * count - 1;
        } else {
            const double own = zipf->popularity[last] * count;
            zipf->columns[last--] =
                (vod_zipf_column){(uint32_t)fmin(own * 0x1p32, UINT32_MAX), donor};
            left -= 1 - own;
        }
    }
    zipf->columns[donor] = (vod_zipf_column){UINT32_MAX, donor};
}

bool vod_zipf_open(vod_zipf *zipf, vod_arena *arena, uint32_t count, double exponent,
                   vod_error *error) {
    zipf->count = count;
    VOD_ARENA_NEW(arena, zipf->popularity, count, error);
    VOD_ARENA_NEW(arena, zipf->columns, count, error);
    if (arena->failed)
        return false;
    double total = 0;
    for (uint32_t rank = count; rank > 0; rank--)
        total += zipf->popularity[rank - 1] = pow(rank, -exponent);
    for (uint32_t rank = 0; rank < count; rank++)
        zipf->popularity[rank] /= total;
    build_columns(zipf);
    return true;
}
