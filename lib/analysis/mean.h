/* The mean of aligned runs on a common grid, with what a jackknife needs. */
#ifndef BG_ANALYSIS_MEAN_H
#define BG_ANALYSIS_MEAN_H

#include "analysis/records.h"

enum { BG_MAX_LEAVE_OUTS = 16 };

typedef struct {
    double t, phi;
    double sem; /* NAN for one run */
    double n;
    double
        out[BG_MAX_LEAVE_OUTS]; /* the mean without runs j, j + leave_outs, j + 2 leave_outs... */
} bg_mean_point;

typedef struct {
    bg_mean_point *points;
    size_t count;
    size_t runs;
    size_t leave_outs; /* 0 for one run */
} bg_mean;

size_t bg_leave_outs_for(size_t runs);

typedef struct {
    double step;     /* NAN: the runs' median interval */
    size_t min_runs; /* 0: all */
} bg_time_grid;

/*
 * The grid spans the times that all aligned runs cover, so the mean is of the same runs throughout.
 * A run that ended because it had settled goes on at its plateau.
 */
bg_status bg_mean_of_runs(bg_mean *mean, const bg_record *runs, size_t count, bg_time_grid grid,
                          bg_error *err);

/* The share of the runs' typical rise in phi that lies beyond the end of the grid. */
double bg_mean_shortfall(const bg_mean *mean, const bg_record *runs, size_t count);

/* The jackknife's variance of a quantity, from its value for each leave-out mean. */
double bg_jackknife_variance(const bg_mean *mean, const double *values);

/* phi and its error at a time, by linear interpolation. Beyond the ends they are the ends'. */
bg_mean_point bg_mean_at(const bg_mean *mean, double t);

#endif
