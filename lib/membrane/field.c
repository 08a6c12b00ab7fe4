#include "membrane/field.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/threads.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    bg_field_task *task;
    void *context;
} shared_task;

static bg_status run_shared(void *context, size_t index, size_t worker, bg_error *err)
{
    (void)err;
    const shared_task *shared = context;
    shared->task(shared->context, index, worker);
    return BG_OK;
}

bg_status bg_field_share(const bg_field *field, size_t count, bg_field_task *task, void *context,
                         bg_error *err)
{
    if (field->threads > 1)
        return bg_parallel_for(count, field->threads, run_shared, &(shared_task){task, context},
                               err);
    for (size_t index = 0; index < count; index++)
        task(context, index, 0);
    return BG_OK;
}

/*
 * The waves 0 and nx / 2 along x are real. Their imaginary parts evolve too, but are ignored, so
 * the real part alone must have the variance that is otherwise shared.
 */
static double part_amplitude(const bg_field *field, size_t ix)
{
    return ix == 0 || 2 * ix == field->nx ? 1 : M_SQRT1_2;
}

static bg_mode_step *steps_of(const bg_field *field, size_t strip, size_t row)
{
    return field->steps + (strip * (field->ny / 2 + 1) + row) * field->layers;
}

static float *leads_of(const bg_field *field, size_t strip, size_t row)
{
    return field->leads + (strip * (field->ny / 2 + 1) + row) * BG_LANES;
}

/*
 * A mode answers a slow force later than it should: the trapezoid rule delays it by coth(x/2) / 2
 * steps in place of 1/x, x = rate * dt, and taking F' = F adds more. Long waves are quicker than a
 * step, so this would brake a growing domain. The lead makes up for it from the force's trend.
 */
static double lead_of(bg_mode mode, double dt)
{
    double x = mode.rate * dt;
    double late = x < 1e-3 ? x / 12 : 0.5 / tanh(x / 2) - 1 / x;
    return mode.compliance * (late - expm1(-x) / 2) / BG_TREND;
}

typedef struct {
    bg_field *field;
    const bg_modes *modes;
    double dt;
} tabulation;

/* Exact for a free mode, and for a constant force. */
static void tabulate_strip(void *context, size_t strip, size_t worker)
{
    (void)worker;
    const tabulation *job = context;
    const bg_field *field = job->field;
    bg_mode layers[BG_MAX_REFINE * BG_MAX_REFINE];
    for (size_t iy = 0; 2 * iy <= field->ny; iy++) {
        bg_mode_step *steps = steps_of(field, strip, iy);
        for (size_t lane = 0, ix = strip * BG_LANES; lane < BG_LANES && 2 * ix <= field->nx;
             lane++, ix++) {
            bg_modes_of(job->modes, ix, iy, layers);
            for (size_t i = 0; i < field->layers; i++) {
                double relax = fmax(-expm1(-layers[i].rate * job->dt), 1e-15);
                double gain = layers[i].compliance * relax;
                leads_of(field, strip, iy)[lane] += (float)lead_of(layers[i], job->dt);
                steps[i].relax[lane] = (float)relax;
                steps[i].yield[lane] = (float)(gain / 2);
                steps[i].noise[lane] =
                    (float)(part_amplitude(field, ix) * sqrt(gain * (2 - relax)));
            }
        }
    }
}

static float compliance_of(const bg_mode_step *step, size_t lane)
{
    return step->relax[lane] > 0 ? 2 * step->yield[lane] / step->relax[lane] : 0;
}

static void sum_up(bg_field *field, const bg_modes *modes)
{
    double most = 0, yield = 0, left = 0;
    for (size_t ix = 0; 2 * ix <= field->nx; ix++) {
        size_t lane = ix % BG_LANES;
        double across = bg_grid_weight(&modes->grid, ix, field->nx);
        for (size_t iy = 0; 2 * iy <= field->ny; iy++) {
            const bg_mode_step *steps = steps_of(field, ix / BG_LANES, iy);
            double weight = across * bg_grid_weight(&modes->grid, iy, field->ny), sum = 0;
            for (size_t i = 0; i < field->layers; i++) {
                sum += compliance_of(steps + i, lane);
                yield += weight * steps[i].yield[lane];
                left += weight * steps[i].yield[lane] * (1 - steps[i].relax[lane]);
            }
            most = fmax(most, sum);
        }
    }
    field->compliance = most * (double)(field->nx * field->ny);
    field->yield = yield;
    field->memory = left / yield;
}

/* The load peaks at the longest waves or changes slowly, so short waves are only sampled. */
static size_t next_wave(size_t i, size_t n)
{
    size_t next = i + 1 + i / 16;
    return i < n / 2 && next > n / 2 ? n / 2 : next;
}

double bg_field_load(const bg_modes *modes, double dt)
{
    const bg_grid *grid = &modes->grid;
    bg_mode layers[BG_MAX_REFINE * BG_MAX_REFINE];
    double most = 0;
    for (size_t iy = 0; 2 * iy <= grid->ny; iy = next_wave(iy, grid->ny)) {
        for (size_t ix = 0; 2 * ix <= grid->nx; ix = next_wave(ix, grid->nx)) {
            bg_modes_of(modes, ix, iy, layers);
            double sum = 0;
            for (size_t i = 0; i < modes->layers; i++)
                sum += -layers[i].compliance * expm1(-layers[i].rate * dt) +
                       lead_of(layers[i], dt) / (1 - 0.5 / BG_TREND);
            most = sum > most || isnan(sum) ? sum : most;
        }
    }
    return most * (double)(grid->nx * grid->ny);
}

static bg_field shape_of(const bg_modes *modes)
{
    bg_field field = {.nx = modes->grid.nx, .ny = modes->grid.ny, .layers = modes->layers};
    field.bands = bg_groups(field.ny, BG_POINT);
    field.strips = bg_groups(field.nx / 2 + 1, BG_LANES);
    field.stride = (field.bands | 1) * BG_POINT * BG_POINT; /* odd, against cache conflicts */
    return field;
}

static size_t wave_floats(const bg_field *field)
{
    return field->strips * field->ny * BG_POINT;
}

static size_t row_count(const bg_field *field)
{
    return field->strips * (field->ny / 2 + 1);
}

double bg_field_bytes(const bg_modes *modes)
{
    bg_field field = shape_of(modes);
    size_t floats = field.strips * field.stride + wave_floats(&field) * (field.layers + 1);
    size_t row = field.layers * sizeof(bg_mode_step) + BG_LANES * sizeof(float);
    return (double)(floats * sizeof(float) + row_count(&field) * row);
}

bg_status bg_field_create(bg_field *field, const bg_modes *modes, double dt, size_t threads,
                          bg_error *err)
{
    *field = shape_of(modes);
    field->threads = threads;
    field->spline = modes->grid.spline;
    bg_simd level;
    BG_TRY(bg_simd_level(&level, err));
    field->kernels = BG_SIMD_PICK(level, bg_step_kernels);
    BG_TRY(bg_transform_create(&field->along_x, field->nx, false, level, err));
    BG_TRY(bg_transform_create(&field->along_y, field->ny, false, level, err));
    field->exchange = bg_alloc(field->strips * field->stride, sizeof(float), err);
    field->modes = bg_alloc(wave_floats(field) * field->layers, sizeof(float), err);
    field->steps = bg_alloc(row_count(field) * field->layers, sizeof *field->steps, err);
    field->rows = bg_alloc(field->ny, sizeof *field->rows, err);
    field->rngs = bg_alloc(field->strips + field->bands, sizeof *field->rngs, err);
    field->trends = bg_alloc(wave_floats(field), sizeof(float), err);
    field->leads = bg_alloc(row_count(field), BG_LANES * sizeof(float), err);
    if (!field->trends || !field->leads || !field->exchange || !field->modes || !field->steps ||
        !field->rows || !field->rngs)
        return BG_FAILURE;
    for (size_t k = 0; k < field->ny; k++)
        field->rows[field->along_y.place[k]] = (uint32_t)(2 * k <= field->ny ? k : field->ny - k);
    tabulation job = {field, modes, dt};
    BG_TRY(bg_field_share(field, field->strips, tabulate_strip, &job, err));
    sum_up(field, modes);
    return BG_OK;
}

void bg_field_free(bg_field *field)
{
    bg_transform_free(&field->along_x);
    bg_transform_free(&field->along_y);
    free(field->exchange);
    free(field->modes);
    free(field->steps);
    free(field->trends);
    free(field->leads);
    free(field->rows);
    free(field->rngs);
}

typedef enum { DRAW, DISPLACE, ENGAGE, STEP } action;

static void set_block(const bg_field *field, size_t strip, const bg_mode_block *block, action what)
{
    size_t floats = block->points * BG_POINT;
    float sum[BG_BLOCK * BG_POINT] = {0};
    if (what == ENGAGE)
        memcpy(block->trend, block->line, floats * sizeof *sum);
    for (size_t layer = 0; layer < block->layers; layer++) {
        float *x = block->modes + layer * floats;
        if (what == DRAW)
            field->kernels->gaussians(field->rngs + strip, x, block->points);
        for (size_t i = 0; i < floats; i++) {
            size_t row = block->rows[i / BG_POINT], lane = i % BG_LANES;
            const bg_mode_step *step = block->steps + row * block->layers + layer;
            if (what == DRAW)
                x[i] *= sqrtf(compliance_of(step, lane)) *
                        (float)part_amplitude(field, strip * BG_LANES + lane);
            else if (what == DISPLACE)
                x[i] += compliance_of(step, lane) * block->line[i];
            else
                x[i] -= step->yield[lane] * block->line[i];
            sum[i] += x[i];
        }
    }
    memcpy(block->line, sum, floats * sizeof *sum);
}

typedef struct {
    bg_field *field;
    action what;
} strip_job;

static void do_strip(void *context, size_t strip, size_t worker)
{
    (void)worker;
    const strip_job *job = context;
    bg_field *field = job->field;
    float *line = field->exchange + strip * field->stride;
    float local = field->spline ? 0 : (float)(field->yield / (double)(field->nx * field->ny));
    if (job->what != DRAW)
        bg_transform_forward(&field->along_y, line);
    for (size_t first = 0; first < field->ny; first += BG_BLOCK) {
        bg_mode_block block = {
            .points = field->ny - first < BG_BLOCK ? field->ny - first : BG_BLOCK,
            .layers = field->layers,
            .line = line + first * BG_POINT,
            .modes = field->modes + (strip * field->ny + first) * field->layers * BG_POINT,
            .steps = steps_of(field, strip, 0),
            .rows = field->rows + first,
            .local = local,
            .trend = field->trends + (strip * field->ny + first) * BG_POINT,
            .leads = leads_of(field, strip, 0),
        };
        if (job->what == STEP)
            field->kernels->modes(&block, field->rngs + strip);
        else
            set_block(field, strip, &block, job->what);
    }
    bg_transform_backward(&field->along_y, line);
    size_t spare_rows = field->bands * BG_POINT - field->ny;
    memset(line + field->ny * BG_POINT, 0, spare_rows * BG_POINT * sizeof *line);
}

void bg_lane_rng_seed(bg_lane_rng *rng, uint64_t seed, uint64_t run, uint64_t stream)
{
    for (size_t lane = 0; lane < 4; lane++) {
        bg_rng one = bg_rng_seed(seed, run, 4 * stream + lane);
        for (size_t word = 0; word < 4; word++)
            rng->s[word][lane] = one.s[word];
    }
}

bg_status bg_field_draw(bg_field *field, uint64_t seed, uint64_t run, bg_error *err)
{
    for (size_t i = 0; i < field->strips + field->bands; i++)
        bg_lane_rng_seed(field->rngs + i, seed, run, i);
    memset(field->exchange, 0, field->strips * field->stride * sizeof(float));
    return bg_field_share(field, field->strips, do_strip, &(strip_job){field, DRAW}, err);
}

bg_status bg_field_displace(bg_field *field, bg_error *err)
{
    return bg_field_share(field, field->strips, do_strip, &(strip_job){field, DISPLACE}, err);
}

bg_status bg_field_engage(bg_field *field, bg_error *err)
{
    return bg_field_share(field, field->strips, do_strip, &(strip_job){field, ENGAGE}, err);
}

bg_status bg_field_step(bg_field *field, bg_error *err)
{
    return bg_field_share(field, field->strips, do_strip, &(strip_job){field, STEP}, err);
}

void bg_field_read(const bg_field *field, size_t band, float *heights)
{
    const float *strips = field->exchange + band * BG_POINT * BG_POINT;
    field->along_x.kernels->merge(&field->along_x, heights, strips, field->stride);
    bg_transform_backward(&field->along_x, heights);
}

void bg_field_push(bg_field *field, size_t band, float *forces)
{
    float *strips = field->exchange + band * BG_POINT * BG_POINT;
    bg_transform_forward(&field->along_x, forces);
    field->along_x.kernels->split(&field->along_x, forces, strips, field->stride);
}

void bg_field_archive(bg_field *field, bg_archive *archive)
{
    bg_archive_bytes(archive, field->rngs, (field->strips + field->bands) * sizeof *field->rngs);
    bg_archive_bytes(archive, field->modes, wave_floats(field) * field->layers * sizeof(float));
    bg_archive_bytes(archive, field->trends, wave_floats(field) * sizeof(float));
    for (size_t strip = 0; strip < field->strips; strip++)
        bg_archive_bytes(archive, field->exchange + strip * field->stride,
                         field->ny * BG_POINT * sizeof(float));
}
