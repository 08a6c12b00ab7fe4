/* The nucleation rate from waiting times, some of which are censored. */
#ifndef BG_ANALYSIS_WAITS_H
#define BG_ANALYSIS_WAITS_H

#include "analysis/records.h"

/* Whether the aligned run has a crossing, and the time from its start to that, or to its end. */
bool bg_record_nucleated(const bg_record *run);
double bg_record_wait(const bg_record *run);

/* Whether the run waited at all: one that is empty or starts beyond the level did not. */
bool bg_record_waited(const bg_record *run);

/* For a whole system, in 1/s. */
typedef struct {
    size_t nucleated, censored;
    double rate;      /* the likeliest: events over all the time waited */
    double error;     /* NAN without events */
    double low, high; /* Poisson's 95% interval */
    bool lags; /* the shortest wait shows a lag, which lowers the rate by more than its error */
} bg_wait_rate;

bg_status bg_wait_rate_of(bg_wait_rate *rate, const bg_record *runs, size_t count, bg_error *err);

#endif
