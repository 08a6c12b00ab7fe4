#include "lattice/square.h"

#include "base/memory.h"
#include "cluster/largest.h"
#include "lattice/nfold.h"

#include <stdlib.h>
#include <string.h>

enum { BATCHES_TO_PAUSE = 4096 };

_Static_assert(BG_DRAWS % BG_FLIPS == 0, "flips() takes a whole part of a batch");

typedef struct {
    bg_nfold nfold;
    bg_system system;
    bg_clusters *clusters;
    bg_draws_kernel *draw;
    bg_nfold_kernel *run;
    bg_rng_lanes rng, rng_before; /* after and before the current batch */
    double time;
} square;

static double field(const bg_model *model, size_t neighbours)
{
    return model->drive + 2 * model->nu * ((double)neighbours - 2);
}

static bg_status plan(const void *given, const bg_system *system, bg_plan *result, bg_error *err)
{
    const bg_lattice_options *options = given;
    const bg_model *model = &system->model;
    bg_rates rates = bg_rates_of((bg_rule)options->rates, options->w0_lg, model);
    BG_TRY(bg_rates_check(&rates, field(model, 0), field(model, 4), err));
    bg_lattice_plan_clock(options, system, model->drive, 4 * model->nu, result);
    result->drive = model->drive;
    result->bytes = bg_lists_bytes((size_t)model->size, BG_DRAWS) + sizeof(square) +
                    sizeof(double) * model->size * model->size / (1 << BG_FINE_BITS);
    return BG_OK;
}

static void destroy(void *state)
{
    square *self = state;
    if (!self)
        return;
    bg_lists_free(&self->nfold.lists);
    bg_clusters_free(self->clusters);
    free(self->nfold.coarse);
    free(self);
}

static bg_status tabulate(bg_nfold *nfold, const bg_rates *rates, const bg_model *model,
                          bg_error *err)
{
    double rate[BG_CLASSES], sites = nfold->lists.sites;
    for (size_t c = 0; c < BG_CLASSES; c++)
        rate[c] = bg_rate_local(rates->rule, c & BG_CLOSED, field(model, c / 2));
    bg_nfold_rates(nfold, rate);

    size_t steps = (nfold->lists.sites >> BG_FINE_BITS) + 1;
    nfold->coarse = bg_alloc(steps, sizeof *nfold->coarse, err);
    if (!nfold->coarse)
        return BG_FAILURE;
    for (size_t k = 0; k < steps; k++)
        nfold->coarse[k] = 1 / bg_rate_clock(rates, (double)(k << BG_FINE_BITS) / sites);
    for (size_t k = 0; k < BG_COUNT(nfold->fine); k++)
        nfold->fine[k] = exp(rates->slowing * fmin((double)k / sites, 1));
    return BG_OK;
}

static bg_status build(square *self, const bg_lattice_options *options, bg_error *err)
{
    const bg_model *model = &self->system.model;
    bg_rates rates = bg_rates_of((bg_rule)options->rates, options->w0_lg, model);
    bg_simd level;
    BG_TRY(bg_simd_level(&level, err));
    self->draw = BG_SIMD_PICK(level, bg_draws_fill);
    self->run = BG_SIMD_PICK(level, bg_nfold_run);
    BG_TRY(bg_lists_create(&self->nfold.lists, (size_t)model->size, BG_DRAWS, err));
    BG_TRY(bg_clusters_square(&self->clusters, (size_t)model->size, err));
    return tabulate(&self->nfold, &rates, model, err);
}

static bg_status create(const void *options, const bg_system *system, size_t threads, void **state,
                        bg_error *err)
{
    (void)threads;
    square *self = bg_alloc(1, sizeof *self, err);
    if (!self)
        return BG_FAILURE;
    self->system = *system;
    bg_status status = build(self, options, err);
    if (status == BG_OK)
        *state = self;
    else
        destroy(self);
    return status;
}

static void load(void *state, const uint8_t *flags, bg_rng rng)
{
    square *self = state;
    bg_nfold *nfold = &self->nfold;
    for (size_t lane = 0; lane < BG_DRAW_LANES; lane++) {
        bg_rng own = bg_rng_seed(bg_rng_bits(&rng), rng.s[0], lane);
        for (size_t k = 0; k < 4; k++)
            self->rng.s[k][lane] = own.s[k];
    }
    bg_lists_fill(&nfold->lists, flags);
    nfold->bonds = bg_lists_bonds(&nfold->lists);
    nfold->clock = self->time = 0;
    nfold->used = BG_DRAWS;
}

static void next_batch(square *self)
{
    self->rng_before = self->rng;
    self->draw(&self->rng, &self->nfold.draws);
    self->nfold.used = 0;
    bg_lists_make_room(&self->nfold.lists);
    bg_nfold_sum(&self->nfold);
}

static bg_status start(void *state, uint64_t seed, uint64_t run, bg_error *err)
{
    (void)err;
    square *self = state;
    bg_system_start(&self->system, seed, run, self->nfold.lists.state);
    load(self, self->nfold.lists.state, bg_rng_seed(seed, run, 0));
    next_batch(self);
    return BG_OK;
}

static bg_status advance(void *state, double until, int64_t low, int64_t high, bg_error *err)
{
    square *self = state;
    bg_nfold *nfold = &self->nfold;
    bg_nfold_limits limits = {until, low, high, BG_DRAWS};
    double before = nfold->clock;
    for (size_t batch = 0; batch < BATCHES_TO_PAUSE; batch++) {
        if (nfold->used == BG_DRAWS)
            next_batch(self);
        bg_nfold_stop stop = self->run(nfold, &limits);
        self->time = fmax(self->time, stop == BG_NFOLD_TIME ? until : nfold->clock);
        if (stop != BG_NFOLD_DRAWS)
            return BG_OK;
    }
    if (nfold->clock == before)
        return BG_FAIL(err,
                       "the clock has stopped: at t = %g s, flips come too fast to add to it; "
                       "lower nu or the size of the drive",
                       before);
    return BG_OK;
}

static bg_status flips(void *state, uint32_t *sites, double *waits, bg_error *err)
{
    (void)err;
    square *self = state;
    bg_nfold *nfold = &self->nfold;
    if (nfold->used == BG_DRAWS)
        next_batch(self);
    size_t first = nfold->used;
    self->run(nfold, &(bg_nfold_limits){INFINITY, -1, INT64_MAX, first + BG_FLIPS});
    memcpy(sites, nfold->flipped + first, BG_FLIPS * sizeof *sites);
    memcpy(waits, nfold->waited + first, BG_FLIPS * sizeof *waits);
    return BG_OK;
}

static bg_position position(const void *state)
{
    const square *self = state;
    return (bg_position){self->time, self->nfold.bonds};
}

static void observe(void *state, size_t *cluster, double *values)
{
    (void)values;
    square *self = state;
    *cluster = bg_largest_cluster(self->clusters, self->nfold.lists.state);
}

static void snapshot(void *state, uint8_t *flags, float *heights)
{
    (void)heights;
    const bg_lists *lists = &((square *)state)->nfold.lists;
    for (size_t site = 0; site < lists->sites; site++)
        flags[site] = lists->state[site] & BG_CLOSED;
}

/* The sums carry their rounding with them. It must be no more than rounding. */
static void archive_sums(bg_nfold *nfold, bg_archive *archive)
{
    bg_sums sums = nfold->sums;
    double peak = nfold->peak;
    BG_ARCHIVE(archive, sums.upto);
    BG_ARCHIVE(archive, peak);
    if (!archive->loading)
        return;
    bg_nfold_sum(nfold);
    bg_archive_require(archive, peak > 0 && isfinite(peak));
    for (size_t k = 0; k < BG_COUNT(sums.upto); k++)
        bg_archive_require(archive, fabs(sums.upto[k] - nfold->sums.upto[k]) <=
                                        1e-9 * fmax(peak, nfold->peak));
    nfold->sums = sums;
    nfold->peak = peak;
}

static bool has_dead_lane(const bg_rng_lanes *rng)
{
    for (size_t lane = 0; lane < BG_DRAW_LANES; lane++)
        if (!(rng->s[0][lane] | rng->s[1][lane] | rng->s[2][lane] | rng->s[3][lane]))
            return true;
    return false;
}

static void archive_state(void *state, bg_archive *archive)
{
    square *self = state;
    bg_nfold *nfold = &self->nfold;
    BG_ARCHIVE(archive, self->time);
    BG_ARCHIVE(archive, nfold->clock);
    BG_ARCHIVE(archive, self->rng_before.s);
    bg_archive_count(archive, &nfold->used, BG_DRAWS);
    bg_lists_archive(&nfold->lists, archive);
    archive_sums(nfold, archive);
    if (!archive->loading)
        return;
    bg_archive_require(archive, 0 <= nfold->clock && nfold->clock <= self->time &&
                                    isfinite(self->time) && !has_dead_lane(&self->rng_before));
    nfold->bonds = bg_lists_bonds(&nfold->lists);
    self->rng = self->rng_before;
    self->draw(&self->rng, &nfold->draws);
}

const bg_gas bg_square_gas = {
    {plan, create, destroy, start, advance, position, observe, snapshot, archive_state},
    load,
    flips,
};
