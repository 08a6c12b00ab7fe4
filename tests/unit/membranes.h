/* Runs of the membrane's engine, for its tests, validation and benchmarks. */
#ifndef BG_TESTS_MEMBRANES_H
#define BG_TESTS_MEMBRANES_H

#include "check.h"

#include "membrane/state.h"

typedef struct {
    bg_membrane_options options;
    bg_system system;
    size_t threads;
    bg_membrane *state;
} membrane_run;

static inline void set(membrane_run *run, const char *name, double value)
{
    bg_error err = {0};
    CHECK_OK(bg_model_set(&run->system.model, name, value, &err));
}

/* At fig5a. */
static inline membrane_run default_run(double size)
{
    bg_error err = {0};
    membrane_run run = {.options = BG_MEMBRANE_DEFAULTS, .threads = 1};
    CHECK_OK(bg_model_preset(&run.system.model, "fig5a", &err));
    set(&run, "size", size);
    return run;
}

static inline void begin(membrane_run *run, uint64_t number)
{
    bg_error err = {0};
    void *state = run->state;
    if (!state)
        CHECK_OK(bg_membrane_engine.create(&run->options, &run->system, run->threads, &state, &err));
    run->state = state;
    CHECK_OK(bg_membrane_engine.start(state, 1, number, &err));
}

static inline void run_steps(membrane_run *run, uint64_t steps)
{
    bg_error err = {0};
    uint64_t last = run->state->steps + steps;
    while (run->state->steps < last)
        CHECK_OK(bg_membrane_engine.advance(run->state, (double)last * run->state->scheme.dt, -1,
                                            INT64_MAX, &err));
}

static inline double phi_of(const membrane_run *run)
{
    return (double)bg_bonds_count(&run->state->bonds) / (double)run->state->bonds.sites;
}

static inline void finish(membrane_run *run)
{
    bg_membrane_engine.destroy(run->state);
    run->state = NULL;
}

/* Independent values, for their mean and its standard error. */
typedef struct {
    double count, sum, squares;
} tally;

static inline void tally_add(tally *t, double value)
{
    *t = (tally){t->count + 1, t->sum + value, t->squares + value * value};
}

static inline double tally_mean(const tally *t)
{
    return t->sum / t->count;
}

static inline double tally_error(const tally *t)
{
    return sqrt(fmax(t->squares / t->count - pow(tally_mean(t), 2), 0) / (t->count - 1));
}

#endif
