/* Scales one growth curve onto another: phi(t) = reference(speed (t - shift)). */
#ifndef BG_ANALYSIS_FIT_H
#define BG_ANALYSIS_FIT_H

#include "analysis/trend.h"

/* The variance of ln(speed) that one curve's runs cause, with its degrees of freedom. */
typedef struct {
    double variance, freedom;
} bg_scatter;

typedef struct {
    double speed, shift, rms;
    bg_fit_range range;
    double misfit; /* the rms over all of the curve, not the range alone, over its rise */
    bg_scatter of_curve, of_reference; /* NAN if neither has leave-out means */
} bg_fit;

/*
 * Points on a curve are correlated, so the scatter comes from a jackknife over runs. A curve
 * without leave-out means is taken to scatter, run for run, as the other does. Fails where the
 * curves do not determine a speed.
 */
bg_status bg_fit_curves(bg_fit *fit, const bg_mean *curve, const bg_mean *reference,
                        bg_fit_range range, bg_error *err);

/* The relative error of the speed: it covers the truth 68% of the time, however few the runs. */
double bg_fit_error(const bg_fit *fit);

#endif
