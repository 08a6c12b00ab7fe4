#include "sampling/tally.h"

#include <math.h>

static const bg_score *score(const bg_tally *tally, const bg_ladder *ladder, size_t replica,
                             size_t stage)
{
    return &tally->scores[replica * ladder->stages + stage];
}

static double total_reach(const bg_tally *tally, const bg_ladder *ladder, size_t stage)
{
    double sum = 0;
    for (size_t replica = 0; replica < tally->replicas; replica++)
        sum += score(tally, ladder, replica, stage)->reach;
    return sum;
}

/* A ratio of sums over replicas, with its error to first order. */
static bg_estimate ratio(const bg_tally *tally, const bg_ladder *ladder, size_t top, size_t bottom,
                         bool over_time)
{
    double count = (double)tally->replicas, above = total_reach(tally, ladder, top);
    double below = 0, squares = 0;
    for (size_t replica = 0; replica < tally->replicas; replica++) {
        const bg_score *under = score(tally, ladder, replica, bottom);
        below += over_time ? under->time : under->reach;
    }
    for (size_t replica = 0; replica < tally->replicas; replica++) {
        const bg_score *under = score(tally, ladder, replica, bottom);
        double residual = score(tally, ladder, replica, top)->reach / above -
                          (over_time ? under->time : under->reach) / below;
        squares += residual * residual;
    }
    if (squares < 1e-28) /* mere rounding */
        squares = 0;
    return (bg_estimate){above / below, above / below * sqrt(squares * count / (count - 1))};
}

bg_estimate bg_tally_flux(const bg_tally *tally, const bg_ladder *ladder, size_t stage)
{
    return ratio(tally, ladder, stage, 0, true);
}

bg_estimate bg_tally_chance(const bg_tally *tally, const bg_ladder *ladder, size_t from, size_t to)
{
    return ratio(tally, ladder, to, from, false);
}

/* Interpolates the committor, reach[last] / reach[k], which is 0 in the basin. */
static double half_way(const bg_ladder *ladder, const double *reach)
{
    double size = (double)ladder->basin, committor = 0;
    for (size_t k = 0; k < ladder->stages; k++) {
        double next_size = (double)ladder->stage[k].size;
        double next = reach[ladder->stages - 1] / reach[k];
        if (next >= 0.5)
            return size + (next_size - size) * (0.5 - committor) / (next - committor);
        size = next_size;
        committor = next;
    }
    return NAN;
}

/* The error is the jackknife's. */
bg_estimate bg_tally_critical(const bg_tally *tally, const bg_ladder *ladder)
{
    double all[BG_MAX_STAGES] = {0}, others[BG_MAX_STAGES] = {0};
    for (size_t k = 0; k < ladder->stages; k++)
        all[k] = total_reach(tally, ladder, k);
    double size = half_way(ladder, all), count = (double)tally->replicas, squares = 0;
    for (size_t replica = 0; replica < tally->replicas; replica++) {
        for (size_t k = 0; k < ladder->stages; k++)
            others[k] = all[k] - score(tally, ladder, replica, k)->reach;
        squares += pow(half_way(ladder, others) - size, 2);
    }
    return (bg_estimate){size, sqrt(squares * (count - 1) / count)};
}

double bg_tally_ascent(const bg_tally *tally, const bg_ladder *ladder)
{
    double time = 0;
    for (size_t k = 1; k < ladder->stages; k++) {
        double reach = total_reach(tally, ladder, k);
        for (size_t replica = 0; replica < tally->replicas; replica++) {
            const bg_score *own = score(tally, ladder, replica, k);
            time += own->time * own->reach / reach;
        }
    }
    return time;
}
