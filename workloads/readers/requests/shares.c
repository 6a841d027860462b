#include "workloads/readers/requests/shares.h"

#define TELLING_SHARE 0.05
/* Times the mean of the others. A film among trailers is less, and a wrong unit is more. */
#define OUTLIER_RATIO 100

bool vod_warn_of_share(vod_notes *notes, const char *name, double share, const char *whole,
                       const char *text, vod_error *error) {
    return !(share > TELLING_SHARE) ||
           vod_notes_printf(notes, name, share, error, "warning: %.1f%% of %s %s", 100 * share,
                            whole, text);
}

bool vod_is_outlier(double largest, double sum, uint64_t count) {
    return count > 2 && largest * (double)(count - 1) > OUTLIER_RATIO * (sum - largest);
}
