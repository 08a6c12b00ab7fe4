/* Many runs of one or more experiments over threads, written in order, with checkpoints. */
#ifndef BG_RUN_ENSEMBLE_H
#define BG_RUN_ENSEMBLE_H

#include "run/checkpoint.h"
#include "run/queue.h"

typedef struct {
    size_t experiment; /* its index */
    uint64_t run;
    bg_trajectory trajectory;
    bg_writer text[BG_OUTPUTS];
} bg_run;

typedef struct {
    const bg_experiment *experiments;
    size_t count;
    size_t runs, first_run; /* of each experiment */
    size_t threads;
    bg_checkpoint *checkpoint;
    bg_writer *outputs[BG_OUTPUTS]; /* with their preambles written but not flushed */

    void *context;
    /* Many threads call these: before an experiment's first run, and at a sample or a snapshot. */
    bg_status (*open)(void *context, bg_run *run, bg_error *err);
    bg_status (*record)(void *context, bg_run *run, bg_moment moment, bg_error *err);
    /* The calling thread calls this many times a second. It may be NULL. */
    void (*watch)(void *context, size_t finished, double share);
} bg_ensemble;

/*
 * After a signal it saves and returns BG_OK with the outputs unfinished. It warns of runs that
 * ended at the cap or missed a snapshot.
 */
bg_status bg_ensemble_run(const bg_ensemble *ensemble, bg_error *err);

#endif
