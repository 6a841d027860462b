#include "placement/fill_aware/regression.h"

#include <gsl/gsl_linalg.h>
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

void vod_regression_mix(vod_regression *fit, double factor, const vod_regression *more) {
    for (int i = 0; i < N; i++) {
        fit->moments[i] = factor * fit->moments[i] + more->moments[i];
        for (int j = 0; j < N; j++)
            fit->products[i][j] = factor * fit->products[i][j] + more->products[i][j];
    }
}

/* The optimum with only the `used` weights other than zero. The penalty makes the system positive
 * definite. GSL's pivoted Cholesky routines allocate nothing, and call its error handler only for
 * sizes that do not match. */
static void solve_some(const vod_regression *fit, const double *prior, double stiffness,
                       const bool *used, double *weights) {
    double rows[N * N];
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++)
            rows[i * N + j] = used[i] && used[j] ? fit->products[i][j] : 0;
        rows[i * N + i] += stiffness;
        weights[i] = used[i] ? fit->moments[i] + stiffness * prior[i] : 0;
    }
    gsl_permutation pivots = {N, (size_t[N]){0}};
    gsl_matrix_view matrix = gsl_matrix_view_array(rows, N, N);
    gsl_vector_view solution = gsl_vector_view_array(weights, N);
    gsl_linalg_pcholesky_decomp(&matrix.matrix, &pivots);
    gsl_linalg_pcholesky_svx(&matrix.matrix, &pivots, &solution.vector);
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
