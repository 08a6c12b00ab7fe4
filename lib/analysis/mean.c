#include "analysis/mean.h"

#include "base/decimal.h"
#include "base/limits.h"
#include "base/memory.h"

#include <gsl/gsl_sort.h>
#include <math.h>
#include <stdlib.h>

enum { INTERVALS_SURVEYED = 1001, POINTS_A_SAMPLE = 16 };

static const double TAIL = 0.2;      /* of a run after it bound: what its plateau is taken from */
static const double FLAT = 0.02;     /* of its rise: the most that a settled tail may climb */
static const double ROUNDING = 1e-6; /* of a step */

/* The mean of phi in samples `from` up to `to`. */
static double level(const bg_record *run, size_t from, size_t to)
{
    double sum = 0;
    for (size_t i = from; i < to; i++)
        sum += run->samples[i].phi;
    return sum / (double)(to - from);
}

/* Whether it has been bound for as long as the second half of its climb to there took. */
static bool has_dwelt(const bg_record *run)
{
    if (run->unbound == run->count)
        return false;
    const bg_sample *first = run->samples, *bound = first + run->unbound, *s = bound;
    while (s > first && fabs(s[-1].phi - first->phi) > fabs(bound->phi - first->phi) / 2)
        s--;
    return first[run->count - 1].t - bound->t >= bound->t - s->t;
}

/* NAN unless the run has settled. A filter may have cut its end off, so the tail must be flat. */
static double plateau(const bg_record *run)
{
    if (!run->settled || run->count < 3 || !has_dwelt(run))
        return NAN;
    const bg_sample *s = run->samples;
    size_t end = run->count, risen = end - run->unbound;
    size_t tail = (size_t)fmax(1, TAIL * (double)risen);
    double last = level(run, end - tail, end), before = level(run, end - 2 * tail, end - tail);
    double roughness = 0;
    size_t first = end - 2 * tail > 2 ? end - 2 * tail : 2;
    for (size_t i = first; i < end; i++)
        roughness += fabs(s[i].phi - 2 * s[i - 1].phi + s[i - 2].phi) / (double)(end - first);
    return fabs(last - before) <= FLAT * fabs(last - s[0].phi) + 2 * roughness ? last : NAN;
}

/* The median of evenly picked intervals, as a short decimal unless most are the same. */
static double typical_interval(const bg_record *runs, size_t count)
{
    size_t total = 0, taken = 0, next = 0;
    for (const bg_record *run = runs; run < runs + count; run++)
        total += run->fate == BG_RUN_ALIGNED ? run->count - 1 : 0;
    double intervals[INTERVALS_SURVEYED];
    for (const bg_record *run = runs; run < runs + count; run++) {
        if (run->fate != BG_RUN_ALIGNED)
            continue;
        for (; next < run->count - 1; next += total / INTERVALS_SURVEYED + 1)
            if (run->samples[next + 1].t > run->samples[next].t)
                intervals[taken++] = run->samples[next + 1].t - run->samples[next].t;
        next -= run->count - 1;
    }
    if (taken == 0)
        return 1;
    gsl_sort(intervals, 1, taken);
    double median = intervals[taken / 2];
    bool even = median - intervals[taken / 3] <= ROUNDING * median;
    return bg_round_digits(median, even ? 9 : 2);
}

typedef struct {
    double start, end;
    size_t longest; /* samples */
    bool shifted;
} window;

/* The times that `needed` of the `aligned` runs cover. */
static bg_status find_window(window *w, const bg_record *runs, size_t count, size_t aligned,
                             size_t needed, bg_error *err)
{
    double *starts = bg_alloc(2 * aligned, sizeof *starts, err);
    if (!starts)
        return BG_FAILURE;
    double *ends = starts + aligned, latest = -INFINITY;
    size_t i = 0;
    for (const bg_record *run = runs; run < runs + count; run++) {
        if (run->fate != BG_RUN_ALIGNED)
            continue;
        double end = run->samples[run->count - 1].t - run->origin;
        starts[i] = run->samples[0].t - run->origin;
        ends[i++] = isnan(plateau(run)) ? end : INFINITY;
        latest = fmax(latest, end);
        w->longest = run->count > w->longest ? run->count : w->longest;
        w->shifted = w->shifted || run->origin != 0;
    }
    gsl_sort(starts, 1, aligned);
    gsl_sort(ends, 1, aligned);
    w->start = starts[needed - 1];
    w->end = fmin(latest, ends[aligned - needed]);
    free(starts);
    return BG_OK;
}

/* Shifted runs share t = 0, so that is a point. Others keep their own times where they can. */
static bg_status lay_grid(bg_mean *mean, window w, double *step, bool chosen, bg_error *err)
{
    double span = w.end - w.start;
    if (!isfinite(span) || !isfinite(*step))
        return BG_FAIL(err, "the times are too large to take their differences");
    if (span < 0)
        return BG_FAIL(err, "the runs have no time in common");
    if (!chosen && span / *step > POINTS_A_SAMPLE * (double)w.longest)
        *step = bg_round_digits(span / (POINTS_A_SAMPLE * (double)w.longest), 1);
    double anchor = w.shifted || chosen ? 0 : w.start;
    double first = ceil((w.start - anchor) / *step - ROUNDING);
    double count = floor((w.end - anchor) / *step + ROUNDING) - first + 1;
    if (!(count <= BG_MAX_POINTS))
        return BG_FAIL(err, "a step of %g s makes more points than the limit of %d", *step,
                       BG_MAX_POINTS);
    if (count < 1)
        return BG_FAIL(err, "a step of %g s leaves no point in the runs' common time", *step);
    mean->points = bg_alloc((size_t)count, sizeof *mean->points, err);
    if (!mean->points)
        return BG_FAILURE;
    mean->count = (size_t)count;
    for (size_t k = 0; k < mean->count; k++)
        mean->points[k].t = anchor + (first + (double)k) * *step;
    return BG_OK;
}

/* Sums at one time: of all runs by Welford's rule, and of the present share of them. */
typedef struct {
    double n, mean, squares;
    double share_n, share_sum;
} tally;

static void add_run(tally *tallies, const bg_mean *mean, const bg_record *run, double step)
{
    const bg_sample *s = run->samples, *last = s + run->count - 1;
    double start = s->t - ROUNDING * step, end = last->t + ROUNDING * step, held = plateau(run);
    for (size_t k = 0; k < mean->count; k++) {
        double t = mean->points[k].t + run->origin;
        if (t < start)
            continue;
        if (t > end && isnan(held))
            return;
        while (s < last && s[1].t <= t + ROUNDING * step)
            s++;
        double phi = t > end ? held : s->phi;
        if (s < last && t > s->t + ROUNDING * step)
            phi += (s[1].phi - s->phi) * (t - s->t) / (s[1].t - s->t);
        tally *sums = &tallies[k];
        double surprise = phi - sums->mean;
        sums->mean += surprise / ++sums->n;
        sums->squares += surprise * (phi - sums->mean);
        sums->share_n++;
        sums->share_sum += phi;
    }
}

/* Run i of the aligned ones is in share i mod `shares`. */
static void add_share(tally *tallies, const bg_mean *mean, const bg_record *runs, size_t count,
                      size_t share, double step)
{
    size_t shares = mean->leave_outs ? mean->leave_outs : 1, i = 0;
    for (const bg_record *run = runs; run < runs + count; run++)
        if (run->fate == BG_RUN_ALIGNED && i++ % shares == share)
            add_run(tallies, mean, run, step);
}

static bg_status average(bg_mean *mean, const bg_record *runs, size_t count, double step,
                         bg_error *err)
{
    size_t shares = mean->leave_outs ? mean->leave_outs : 1;
    tally *tallies = bg_alloc(mean->count, sizeof *tallies, err);
    double *sizes = tallies ? bg_alloc(mean->count * shares, sizeof *sizes, err) : NULL;
    for (size_t j = 0; sizes && j < shares; j++) {
        add_share(tallies, mean, runs, count, j, step);
        for (size_t k = 0; k < mean->count; k++) {
            mean->points[k].out[j] = tallies[k].share_sum;
            sizes[k * shares + j] = tallies[k].share_n;
            tallies[k].share_sum = tallies[k].share_n = 0;
        }
    }
    size_t kept = 0;
    for (size_t k = 0; sizes && k < mean->count; k++) {
        bg_mean_point p = mean->points[k];
        p.n = tallies[k].n;
        p.phi = tallies[k].mean;
        p.sem = p.n > 1 ? sqrt(tallies[k].squares / (p.n - 1) / p.n) : NAN;
        for (size_t j = 0; j < shares; j++) {
            double rest = p.n - sizes[k * shares + j];
            p.out[j] = rest > 0 ? (p.n * p.phi - p.out[j]) / rest : p.phi;
        }
        if (p.n > 0)
            mean->points[kept++] = p;
    }
    bg_status status = !sizes ? BG_FAILURE : BG_OK;
    if (sizes && kept == 0)
        status = BG_FAIL(err, "the runs have no time in common");
    mean->count = kept;
    free(tallies);
    free(sizes);
    return status;
}

size_t bg_leave_outs_for(size_t runs)
{
    return runs < 2 ? 0 : runs < BG_MAX_LEAVE_OUTS ? runs : BG_MAX_LEAVE_OUTS;
}

bg_status bg_mean_of_runs(bg_mean *mean, const bg_record *runs, size_t count, bg_time_grid grid,
                          bg_error *err)
{
    size_t aligned = bg_records_with(runs, count, BG_RUN_ALIGNED);
    *mean = (bg_mean){.runs = aligned, .leave_outs = bg_leave_outs_for(aligned)};
    if (aligned == 0)
        return BG_FAIL(err, "there is no run to average");
    size_t needed = grid.min_runs && grid.min_runs < aligned ? grid.min_runs : aligned;
    window w = {0};
    BG_TRY(find_window(&w, runs, count, aligned, needed, err));
    bool chosen = !isnan(grid.step);
    double step = chosen ? grid.step : typical_interval(runs, count);
    BG_TRY(lay_grid(mean, w, &step, chosen, err));
    return average(mean, runs, count, step, err);
}

double bg_mean_shortfall(const bg_mean *mean, const bg_record *runs, size_t count)
{
    double first = 0, last = 0;
    for (const bg_record *run = runs; run < runs + count; run++) {
        if (run->fate == BG_RUN_ALIGNED) {
            first += run->samples[0].phi / (double)mean->runs;
            last += run->samples[run->count - 1].phi / (double)mean->runs;
        }
    }
    return last != first ? (last - mean->points[mean->count - 1].phi) / (last - first) : 0;
}

/* Leaving out m of n runs moves a mean by a variance of m / (n - m) times the mean's own. */
double bg_jackknife_variance(const bg_mean *mean, const double *values)
{
    size_t shares = mean->leave_outs;
    double n = (double)mean->runs, left_out[BG_MAX_LEAVE_OUTS], centre = 0, variance = 0;
    for (size_t j = 0; j < shares; j++) {
        size_t size = (mean->runs - j + shares - 1) / shares;
        left_out[j] = (double)size;
        centre += values[j] * (n - left_out[j]) / (n * (double)(shares - 1));
    }
    for (size_t j = 0; j < shares; j++)
        variance += (values[j] - centre) * (values[j] - centre) * (n - left_out[j]) / left_out[j];
    return variance / (double)shares;
}

bg_mean_point bg_mean_at(const bg_mean *mean, double t)
{
    const bg_mean_point *low = mean->points, *high = low + mean->count - 1;
    if (t <= low->t || t >= high->t)
        return t <= low->t ? *low : *high;
    while (high - low > 1) {
        const bg_mean_point *middle = low + (high - low) / 2;
        *(middle->t <= t ? &low : &high) = middle;
    }
    double part = (t - low->t) / (high->t - low->t);
    return (bg_mean_point){.t = t,
                           .phi = low->phi + part * (high->phi - low->phi),
                           .sem = low->sem + part * (high->sem - low->sem),
                           .n = fmin(low->n, high->n)};
}
