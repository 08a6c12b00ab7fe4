#include "analysis/records.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A cluster of this many critical sizes is well down the far side of the barrier. */
static const double COMMITTED = 2;

bg_status bg_record_add(bg_record *run, bg_sample sample, double phi, bg_error *err)
{
    if (run->count == run->capacity)
        BG_TRY(bg_reserve(&run->samples, &run->capacity, run->count + 1, sizeof sample, err));
    run->unbound += run->unbound == run->count && !(phi >= run->binding);
    run->samples[run->count++] = sample;
    return BG_OK;
}

bg_status bg_record_keep_phi(bg_record *run, double phi, bg_error *err)
{
    BG_TRY(bg_reserve(&run->phi, &run->phi_capacity, run->count + 1, sizeof phi, err));
    run->phi[run->count] = phi;
    return BG_OK;
}

static double true_phi(const bg_record *run, size_t i)
{
    return run->phi ? run->phi[i] : run->samples[i].phi;
}

double bg_binding_level(double phi_bound, double stop_phi, double first_phi)
{
    /* A stream's phi is rounded, so its last row may fall just short of stop_phi. */
    return stop_phi > first_phi && stop_phi <= phi_bound ? stop_phi * (1 - 1e-5) : phi_bound;
}

void bg_records_guess_binding(bg_record *runs, size_t count)
{
    double low = INFINITY, high = -INFINITY;
    for (bg_record *run = runs; run < runs + count; run++) {
        for (size_t i = 0; i < run->count; i++) {
            double phi = true_phi(run, i);
            low = phi < low ? phi : low;
            high = phi > high ? phi : high;
        }
    }
    for (bg_record *run = runs; run < runs + count; run++) {
        run->binding = low / 2 + high / 2;
        run->unbound = 0;
        while (run->unbound < run->count && !(true_phi(run, run->unbound) >= run->binding))
            run->unbound++;
    }
}

typedef struct {
    double level, direction;
} threshold;

static bool is_beyond(const bg_sample *sample, threshold line)
{
    return line.direction * (sample->mark - line.level) >= 0;
}

/* The crossing that begins the stretch beyond the line in which sample `i` lies. */
static bg_fate find_origin(bg_record *run, size_t i, threshold line)
{
    const bg_sample *s = run->samples;
    while (i > 0 && is_beyond(&s[i - 1], line))
        i--;
    if (s[i].mark == line.level) {
        run->origin = s[i].t;
        return BG_RUN_ALIGNED;
    }
    if (i == 0)
        return BG_RUN_STARTS_BEYOND;
    double part = (line.level - s[i - 1].mark) / (s[i].mark - s[i - 1].mark);
    run->origin = s[i - 1].t + part * (s[i].t - s[i - 1].t);
    return BG_RUN_ALIGNED;
}

static bg_fate align_run(bg_record *run, bg_align align, threshold line)
{
    run->origin = 0;
    if (run->count == 0)
        return BG_RUN_NEVER;
    if (align == BG_ALIGN_NONE)
        return BG_RUN_ALIGNED;
    for (size_t i = run->unbound; i < run->count; i++)
        if (is_beyond(&run->samples[i], line))
            return find_origin(run, i, line);
    const bg_sample *last = &run->samples[run->count - 1];
    if (!is_beyond(last, line) ||
        (align == BG_ALIGN_NUCLEUS && last->mark < COMMITTED * line.level))
        return BG_RUN_NEVER;
    bg_fate fate = find_origin(run, run->count - 1, line);
    return align == BG_ALIGN_NUCLEUS && fate == BG_RUN_ALIGNED ? BG_RUN_GROWING : fate;
}

void bg_records_align(bg_record *runs, size_t count, bg_align align, double level)
{
    size_t above = 0;
    for (size_t r = 0; r < count; r++)
        above += runs[r].count && runs[r].samples[0].mark > level;
    threshold line = {level, align == BG_ALIGN_LEVEL && 2 * above > count ? -1 : 1};
    for (size_t r = 0; r < count; r++)
        runs[r].fate = align_run(&runs[r], align, line);
}

size_t bg_records_with(const bg_record *runs, size_t count, bg_fate fate)
{
    size_t found = 0;
    for (size_t r = 0; r < count; r++)
        found += runs[r].fate == fate;
    return found;
}

void bg_records_free(bg_record *runs, size_t count)
{
    for (size_t r = 0; runs && r < count; r++) {
        free(runs[r].samples);
        free(runs[r].phi);
    }
    free(runs);
}
