#include "placement/fill_aware/regression.h"

#include <math.h>
#include <stdbool.h>

enum { N = VOD_FEATURES };

void vod_regression_add(vod_regression *fit, const float *features, double outcome,
                        double precision) {
    for (int i = 0; i < N; i++) {
        const double scaled = precision * features[i];
        fit->moments[i] += scaled * outcome;
        for (int j = 0; j < N; j++)
            fit->products[i][j] += scaled * features[j];
    }
}

void vod_regression_fade(vod_regression *fit, double factor) {
    for (int i = 0; i < N; i++) {
        fit->moments[i] *= factor;
        for (int j = 0; j < N; j++)
            fit->products[i][j] *= factor;
    }
}

void vod_regression_merge(vod_regression *fit, const vod_regression *more) {
    for (int i = 0; i < N; i++) {
        fit->moments[i] += more->moments[i];
        for (int j = 0; j < N; j++)
            fit->products[i][j] += more->products[i][j];
    }
}

/* The optimum with only the `used` weights other than zero. The penalty makes the system positive
 * definite, so elimination needs no pivots. */
static void solve_some(const vod_regression *fit, const double *prior, double stiffness,
                       const bool *used, double *weights) {
    double rows[N][N];
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++)
            rows[i][j] = used[i] && used[j] ? fit->products[i][j] : 0;
        rows[i][i] += stiffness;
        weights[i] = used[i] ? fit->moments[i] + stiffness * prior[i] : 0;
    }
    for (int i = 0; i < N; i++)
        for (int below = i + 1; used[i] && below < N; below++) {
            const double factor = rows[below][i] / rows[i][i];
            for (int j = i; j < N; j++)
                rows[below][j] -= factor * rows[i][j];
            weights[below] -= factor * weights[i];
        }
    for (int i = N; i-- > 0;) {
        for (int j = i + 1; j < N; j++)
            weights[i] -= rows[i][j] * weights[j];
        weights[i] /= rows[i][i];
    }
}

/* The unused weight whose rise would help most, or -1. */
static int steepest(const vod_regression *fit, const double *prior, double stiffness,
                    const bool *used) {
    int best = -1;
    double best_slope = 1e-9 * stiffness;
    for (int i = 0; i < N; i++) {
        double slope = fit->moments[i] + stiffness * prior[i];
        for (int j = 0; j < N; j++)
            slope -= fit->products[i][j] * fit->weights[j];
        if (!used[i] && slope > best_slope) {
            best = i;
            best_slope = slope;
        }
    }
    return best;
}

/* The active-set method of Lawson and Hanson. The features are nearly collinear, which makes
 * descent methods crawl. */
void vod_regression_solve(vod_regression *fit, const double *prior, double stiffness) {
    bool used[N];
    for (int i = 0; i < N; i++)
        used[i] = fit->weights[i] > 0;
    for (int round = 0; round < 10 * N; round++) {
        double goal[N], step = 1;
        int blocked = -1;
        solve_some(fit, prior, stiffness, used, goal);
        for (int i = 0; i < N; i++)
            if (goal[i] < 0 && fit->weights[i] < step * (fit->weights[i] - goal[i])) {
                step = fit->weights[i] / (fit->weights[i] - goal[i]);
                blocked = i;
            }
        for (int i = 0; i < N; i++)
            fit->weights[i] =
                i == blocked ? 0 : fmax(0, fit->weights[i] + step * (goal[i] - fit->weights[i]));
        const int changed = blocked >= 0 ? blocked : steepest(fit, prior, stiffness, used);
        if (changed < 0)
            return;
        used[changed] = blocked < 0;
    }
}
