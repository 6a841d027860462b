/* Least squares with weights that may not be negative, kept as sums so that it learns as it goes.
 */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_REGRESSION_H
#define VODEMU_PLACEMENT_FILL_AWARE_REGRESSION_H

enum { VOD_FEATURES = 13 };

/* Start with {0}. */
typedef struct {
    double products[VOD_FEATURES][VOD_FEATURES];
    double moments[VOD_FEATURES];
    double weights[VOD_FEATURES];
} vod_regression;

/* One observation; `precision` is the inverse of the outcome's variance. */
void vod_regression_add(vod_regression *fit, const float *features, double outcome,
                        double precision);
/* Scales the importance of all observations so far by `factor`, and adds those of `more`. */
void vod_regression_mix(vod_regression *fit, double factor, const vod_regression *more);
/* Finds the weights, at a penalty of `stiffness` times their squared distance from `prior`. */
void vod_regression_solve(vod_regression *fit, const double *prior, double stiffness);

#endif
