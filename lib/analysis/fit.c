#include "analysis/fit.h"

#include "base/memory.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_interp.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>
#include <stdlib.h>

enum { LEAST_POINTS = 3, MOST_ITERATIONS = 2000, WHOLE_MEAN = -1 };
enum { LOG_SPEED, OFFSET, UNKNOWNS };

static const double MARGIN = 0.05;       /* of the rise, left out at each end */
static const double LEAST_RISE = 0.01;   /* in phi */
static const double LEAST_SHARED = 0.25; /* of the rise */
static const double LONGEST_JUMP = 0.5;  /* of the rise, from one point to the next */
static const double TOLERANCE = 1e-7;
static const double ONE_SIGMA = 0.841344746068543; /* the normal distribution at 1 */

/* From where a curve starts to the furthest that it gets: upward, unless it unbinds. */
static bg_fit_range rise_of(const bg_mean *curve)
{
    double start = curve->points[0].phi, low = start, high = start;
    for (size_t k = 0; k < curve->count; k++) {
        low = fmin(low, curve->points[k].phi);
        high = fmax(high, curve->points[k].phi);
    }
    return (bg_fit_range){start, high - start >= start - low ? high : low};
}

double bg_half_rise(const bg_mean *curve)
{
    bg_fit_range rise = rise_of(curve);
    return (rise.from + rise.to) / 2;
}

/* Noise alone spans a few times the jitter between neighbouring points. */
static bg_status check_rise(const bg_mean *curve, const char *name, bg_error *err)
{
    const bg_mean_point *p = curve->points;
    bg_fit_range rise = rise_of(curve);
    double jitter = 0, height = fabs(rise.to - rise.from);
    for (size_t k = 2; k < curve->count; k++)
        jitter += fabs(p[k].phi - 2 * p[k - 1].phi + p[k - 2].phi) / (double)curve->count;
    if (curve->count < LEAST_POINTS)
        return BG_FAIL(err, "the fit is undetermined: %s has only %zu point%s", name, curve->count,
                       curve->count == 1 ? "" : "s");
    if (!(height >= LEAST_RISE && height >= 4 * jitter))
        return BG_FAIL(err, "the fit is undetermined: %s does not grow beyond its noise", name);
    return BG_OK;
}

static bg_fit_range within(bg_fit_range rise, bg_fit_range asked)
{
    double margin = MARGIN * (rise.to - rise.from);
    bg_fit_range range = {rise.from + margin, rise.to - margin};
    double *low = margin > 0 ? &range.from : &range.to,
           *high = margin > 0 ? &range.to : &range.from;
    *low = isnan(asked.from) ? *low : asked.from;
    *high = isnan(asked.to) ? *high : asked.to;
    return range;
}

static bg_status choose_range(bg_fit_range *range, const bg_mean *curve, const bg_mean *reference,
                              bg_error *err)
{
    BG_TRY(check_rise(curve, "the curve", err));
    BG_TRY(check_rise(reference, "the lattice gas", err));
    bg_fit_range a = rise_of(curve), b = rise_of(reference);
    double sign = a.to > a.from ? 1 : -1;
    bg_fit_range shared = {sign * fmax(sign * a.from, sign * b.from),
                           sign * fmin(sign * a.to, sign * b.to)};
    if (sign * (shared.to - shared.from) < LEAST_SHARED * fabs(a.to - a.from))
        return BG_FAIL(err,
                       "the fit failed: the curve goes from phi = %.3g to %.3g, but the lattice "
                       "gas from %.3g to %.3g",
                       a.from, a.to, b.from, b.to);
    *range = within(shared, *range);
    return BG_OK;
}

/* The points of a curve's first passage through a range, and when it enters and leaves. */
typedef struct {
    size_t first, count;
    double start, end;
} passage;

static double crossing(const bg_mean_point *after, double phi)
{
    const bg_mean_point *before = after - 1;
    return before->t + (phi - before->phi) / (after->phi - before->phi) * (after->t - before->t);
}

static bg_status find_passage(passage *way, const bg_mean *curve, bg_fit_range range,
                              const char *name, bg_error *err)
{
    const bg_mean_point *p = curve->points;
    bg_fit_range rise = rise_of(curve);
    double sign = rise.to > rise.from ? 1 : -1;
    size_t end = 0;
    while (end < curve->count && sign * (p[end].phi - range.to) < 0)
        end++;
    size_t first = end;
    while (first > 0 && sign * (p[first - 1].phi - range.from) > 0)
        first--;
    if (end == curve->count || first == 0 || !(sign * (range.to - range.from) > 0))
        return BG_FAIL(err, "the fit is undetermined: %s does not pass from phi = %.3g to %.3g",
                       name, range.from, range.to);
    *way =
        (passage){first, end - first, crossing(p + first, range.from), crossing(p + end, range.to)};
    double jump = 0;
    for (size_t k = first; k <= end; k++)
        jump = fmax(jump, fabs(p[k].phi - p[k - 1].phi));
    if (way->count < LEAST_POINTS || jump > LONGEST_JUMP * fabs(rise.to - rise.from))
        return BG_FAIL(err,
                       "the fit is undetermined: %s has too few points from phi = %.3g to %.3g; "
                       "sample it more often",
                       name, range.from, range.to);
    return BG_OK;
}

bg_status bg_growth_time(const bg_mean *curve, bg_fit_range range, double *time, bg_error *err)
{
    passage way;
    BG_TRY(check_rise(curve, "the curve", err));
    BG_TRY(find_passage(&way, curve, within(rise_of(curve), range), "the curve", err));
    *time = way.end - way.start;
    return BG_OK;
}

/* Each curve's clock is scaled so that its passage lasts from -1/2 to 1/2. */
typedef struct {
    const bg_mean *curve, *reference;
    passage curve_way, reference_way;
    int curve_variant;   /* WHOLE_MEAN, or a leave-out mean */
    double *times, *phi; /* of the reference */
    gsl_interp *interpolation;
    gsl_multifit_nlinear_workspace *solver;
} problem;

static double scaled_time(passage way, double t)
{
    return (t - way.start) / (way.end - way.start) - 0.5;
}

static double variant_phi(const bg_mean_point *point, int variant)
{
    return variant == WHOLE_MEAN ? point->phi : point->out[variant];
}

/* Also gives the derivatives. The reference stays level beyond its ends. */
static double residual(const problem *p, const gsl_vector *x, size_t k, double slopes[UNKNOWNS])
{
    const bg_mean_point *point = &p->curve->points[k];
    double stretched = exp(gsl_vector_get(x, LOG_SPEED)) * scaled_time(p->curve_way, point->t);
    double u = stretched + gsl_vector_get(x, OFFSET);
    double inside = fmin(fmax(u, p->times[0]), p->times[p->reference->count - 1]);
    slopes[OFFSET] =
        u == inside ? gsl_interp_eval_deriv(p->interpolation, p->times, p->phi, u, NULL) : 0;
    slopes[LOG_SPEED] = u == inside ? slopes[OFFSET] * stretched : 0;
    return gsl_interp_eval(p->interpolation, p->times, p->phi, inside, NULL) -
           variant_phi(point, p->curve_variant);
}

static int residuals(const gsl_vector *x, void *context, gsl_vector *f)
{
    const problem *p = context;
    double slopes[UNKNOWNS];
    for (size_t i = 0; i < f->size; i++)
        gsl_vector_set(f, i, residual(p, x, p->curve_way.first + i, slopes));
    return GSL_SUCCESS;
}

static int jacobian(const gsl_vector *x, void *context, gsl_matrix *matrix)
{
    const problem *p = context;
    double slopes[UNKNOWNS];
    for (size_t i = 0; i < matrix->size1; i++) {
        residual(p, x, p->curve_way.first + i, slopes);
        for (size_t j = 0; j < UNKNOWNS; j++)
            gsl_matrix_set(matrix, i, j, slopes[j]);
    }
    return GSL_SUCCESS;
}

/* Starts from `x`. */
static bg_status solve(problem *p, int curve_variant, int reference_variant, double x[UNKNOWNS],
                       bg_error *err)
{
    p->curve_variant = curve_variant;
    for (size_t k = 0; k < p->reference->count; k++)
        p->phi[k] = variant_phi(&p->reference->points[k], reference_variant);
    gsl_multifit_nlinear_fdf functions = {
        .f = residuals, .df = jacobian, .n = p->curve_way.count, .p = UNKNOWNS, .params = p};
    gsl_vector_view start = gsl_vector_view_array(x, UNKNOWNS);
    int reason = 0;
    int code = gsl_interp_init(p->interpolation, p->times, p->phi, p->reference->count);
    if (code == GSL_SUCCESS)
        code = gsl_multifit_nlinear_init(&start.vector, &functions, p->solver);
    if (code == GSL_SUCCESS)
        code = gsl_multifit_nlinear_driver(MOST_ITERATIONS, TOLERANCE, TOLERANCE, 0, NULL, NULL,
                                           &reason, p->solver);
    /* No step from the start is any better: it is the least already. */
    if (code != GSL_SUCCESS && reason != GSL_ENOPROG)
        return BG_FAIL(err, "the fit failed: %s", gsl_strerror(code));
    for (size_t j = 0; j < UNKNOWNS; j++)
        x[j] = gsl_vector_get(gsl_multifit_nlinear_position(p->solver), j);
    return isfinite(x[LOG_SPEED] + x[OFFSET]) ? BG_OK : BG_FAIL(err, "the fit failed: it diverges");
}

static double rms_over(const problem *p, double x[UNKNOWNS], size_t first, size_t count)
{
    gsl_vector_view view = gsl_vector_view_array(x, UNKNOWNS);
    double sum = 0, slopes[UNKNOWNS];
    for (size_t k = first; k < first + count; k++)
        sum += pow(residual(p, &view.vector, k, slopes), 2);
    return sqrt(sum / (double)count);
}

static bg_status jackknife(problem *p, const bg_mean *mean, bool of_curve,
                           const double best[UNKNOWNS], bg_scatter *scatter, bg_error *err)
{
    double values[BG_MAX_LEAVE_OUTS];
    for (int j = 0; j < (int)mean->leave_outs; j++) {
        double x[UNKNOWNS] = {best[LOG_SPEED], best[OFFSET]};
        BG_TRY(solve(p, of_curve ? j : WHOLE_MEAN, of_curve ? WHOLE_MEAN : j, x, err));
        values[j] = x[LOG_SPEED];
    }
    *scatter = (bg_scatter){NAN, NAN};
    if (mean->leave_outs)
        *scatter = (bg_scatter){bg_jackknife_variance(mean, values), (double)mean->leave_outs - 1};
    return BG_OK;
}

/* Both variances then rest on one estimate, so they share its degrees of freedom. */
static void borrow_scatter(bg_scatter *lacking, size_t its_runs, bg_scatter *known, size_t runs)
{
    double ratio = (double)runs / (double)its_runs;
    *lacking = (bg_scatter){known->variance * ratio, known->freedom * ratio / (1 + ratio)};
    known->freedom /= 1 + ratio;
}

static bg_status fit_problem(bg_fit *fit, problem *p, bg_error *err)
{
    for (size_t k = 0; k < p->reference->count; k++)
        p->times[k] = scaled_time(p->reference_way, p->reference->points[k].t);
    double x[UNKNOWNS] = {0, 0};
    BG_TRY(solve(p, WHOLE_MEAN, WHOLE_MEAN, x, err));
    passage a = p->curve_way, b = p->reference_way;
    bg_fit_range rise = rise_of(p->curve);
    fit->speed = exp(x[LOG_SPEED]) * (b.end - b.start) / (a.end - a.start);
    fit->shift =
        (a.start + a.end) / 2 - (b.start + (x[OFFSET] + 0.5) * (b.end - b.start)) / fit->speed;
    fit->points = a.count;
    fit->rms = rms_over(p, x, a.first, a.count);
    fit->misfit = rms_over(p, x, 0, p->curve->count) / fabs(rise.to - rise.from);

    BG_TRY(jackknife(p, p->curve, true, x, &fit->of_curve, err));
    BG_TRY(jackknife(p, p->reference, false, x, &fit->of_reference, err));
    if (!p->curve->leave_outs)
        borrow_scatter(&fit->of_curve, p->curve->runs, &fit->of_reference, p->reference->runs);
    else if (!p->reference->leave_outs)
        borrow_scatter(&fit->of_reference, p->reference->runs, &fit->of_curve, p->curve->runs);
    return BG_OK;
}

bg_status bg_fit_curves(bg_fit *fit, const bg_mean *curve, const bg_mean *reference,
                        bg_fit_range range, bg_error *err)
{
    problem p = {.curve = curve, .reference = reference};
    BG_TRY(choose_range(&range, curve, reference, err));
    BG_TRY(find_passage(&p.curve_way, curve, range, "the curve", err));
    BG_TRY(find_passage(&p.reference_way, reference, range, "the lattice gas", err));
    *fit = (bg_fit){.range = range};

    p.times = bg_alloc(2 * reference->count, sizeof *p.times, err);
    if (!p.times)
        return BG_FAILURE;
    p.phi = p.times + reference->count;
    /* Steffen's cubic has a continuous slope, and adds no wiggles of its own. */
    p.interpolation = gsl_interp_alloc(gsl_interp_steffen, reference->count);
    gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
    p.solver = gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, p.curve_way.count,
                                          UNKNOWNS);
    bg_status status = BG_FAIL(err, "not enough memory for the fit");
    if (p.interpolation && p.solver)
        status = fit_problem(fit, &p, err);
    if (p.solver)
        gsl_multifit_nlinear_free(p.solver);
    gsl_interp_free(p.interpolation);
    free(p.times);
    return status;
}

/* Student's factor, with Welch and Satterthwaite's degrees of freedom. */
double bg_fit_error(const bg_fit *fit)
{
    bg_scatter a = fit->of_curve, b = fit->of_reference;
    double variance = a.variance + b.variance;
    if (!(variance > 0))
        return variance;
    double freedom =
        1 / (pow(a.variance / variance, 2) / a.freedom + pow(b.variance / variance, 2) / b.freedom);
    return gsl_cdf_tdist_Pinv(ONE_SIGMA, freedom) * sqrt(variance);
}
