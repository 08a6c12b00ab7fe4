#include "membrane/kernels.h"
#include "membrane/vector.h"

/* Short loops, one after another, keep more points in flight than one long one would. */
static void gaussians(bg_lane_rng *rng, float *line, size_t points)
{
    for (size_t lane = 0; lane < BG_LANES; lane += WIDTH) {
        float *first = line + lane, *end = first + points * BG_POINT;
        generator g = generator_load(rng, lane);
        vfloat fine = draw_fine(&g);
        for (float *at = first; at < end; at += BG_POINT) {
            store(at, uniform(draw(&g), fine));
            store(at + BG_LANES, (vfloat)draw(&g));
        }
        generator_store(rng, lane, &g);
        for (float *at = first; at < end; at += BG_POINT)
            store(at, root(minus_two_log(load(at))));
        for (float *at = first; at < end; at += BG_POINT) {
            vfloat radius = load(at), cosine, sine;
            direction((vbits)load(at + BG_LANES), &cosine, &sine);
            store(at, radius * cosine);
            store(at + BG_LANES, radius * sine);
        }
    }
}

INLINE void step_layer(const bg_mode_block *block, size_t layer, const float *noise, float *sum,
                       int first, int last)
{
    const bg_mode_block b = *block;
    float *modes = b.modes + layer * b.points * BG_POINT;
    for (size_t point = 0; point < b.points; point++) {
        const bg_mode_step *step = b.steps + b.rows[point] * b.layers + layer;
        for (size_t lane = 0; lane < BG_LANES; lane += WIDTH) {
            vfloat relax = load(step->relax + lane), compliance = load(step->compliance + lane);
            vfloat amplitude = load(step->noise + lane), carry = load(step->carry + lane);
            UNROLL
            for (size_t part = 0; part < BG_POINT; part += BG_LANES) {
                size_t i = point * BG_POINT + part + lane;
                vfloat force = load(b.line + i), g = load(noise + i), x = load(modes + i);
                x += relax * (compliance * force - x) + amplitude * g;
                store(modes + i, x);
                store((last ? b.line : sum) + i, first ? x : x + load(sum + i));
                if (!last)
                    store(b.line + i, force + carry * g);
            }
        }
    }
}

static void modes(const bg_mode_block *block, bg_lane_rng *rng)
{
    _Alignas(64) float noise[BG_BLOCK * BG_POINT], sum[BG_BLOCK * BG_POINT];
    for (size_t layer = 0; layer < block->layers; layer++) {
        gaussians(rng, noise, block->points);
        if (block->layers == 1)
            step_layer(block, layer, noise, sum, 1, 1);
        else if (layer == 0)
            step_layer(block, layer, noise, sum, 1, 0);
        else if (layer + 1 < block->layers)
            step_layer(block, layer, noise, sum, 0, 0);
        else
            step_layer(block, layer, noise, sum, 0, 1);
    }
}

/*
 * A bond flips with the chance k / max(1/dt + r/2, k_on, k_off, 2r/3), where k is its own rate and
 * r = k_on + k_off. That keeps detailed balance at any step, and the correlation time 1/r for as
 * long as a step allows. Scaled by the larger rate, the maximum is `slowness`, and the smaller rate
 * is `ratio`. The result has its top bit set if an open bond closes, or else a closed one opens.
 */
INLINE void flip_chances(const bg_bond_law *law, vfloat y, vfloat binding, vfloat u, vint *closes,
                         vint *opens)
{
    vfloat odds = binding - law->stretch * y * y;
    vfloat ratio = power_of_two(larger((vfloat)((vbits)odds | 0x80000000U), splat(-100)));
    vfloat idle = -law->attempt - law->bell * y - larger(odds, splat(0));
    idle = power_of_two(smaller(larger(idle, splat(-100)), splat(100)));
    vfloat half = 0.5F * ratio + 0.5F;
    vfloat slowness = u * larger(larger(idle + half, splat(1)), half * (4.0F / 3));
    vint downhill = slowness < 1, uphill = slowness < ratio;
    *closes = (vint)choose((vint)odds, (vfloat)uphill, (vfloat)downhill);
    *opens = (vint)choose((vint)odds, (vfloat)downhill, (vfloat)uphill);
}

static size_t flip(const bg_bond_law *given, const bg_bond_block *block, bg_lane_rng *rng,
                   size_t row)
{
    const bg_bond_law law = *given;
    const bg_bond_block b = *block;
    vfloat u[BG_BLOCK];
    generator g = generator_load(rng, row % BG_LANES);
    vfloat fine = draw_fine(&g);
    for (size_t point = 0; point < b.points; point++)
        u[point] = uniform(draw(&g), fine);
    generator_store(rng, row % BG_LANES, &g);

    vbits would_close = {0}, would_open = {0};
    for (size_t point = b.points; point-- > 0;) {
        size_t i = point * BG_POINT + row;
        vfloat binding = splat(law.binding);
        if (b.energies)
            binding += load(b.energies + i);
        vint closes, opens;
        flip_chances(&law, load(b.heights + i) + law.gap, binding, u[point], &closes, &opens);
        would_close += would_close - (vbits)closes;
        would_open += would_open - (vbits)opens;
    }
    vbits closed = (vbits)load(b.closed + row);
    closed ^= ((closed & would_open) | (~closed & would_close)) & (vbits)load(b.active + row);
    store(b.closed + row, (vfloat)closed);

    size_t count = 0;
    for (size_t lane = 0; lane < WIDTH; lane++)
        count += (size_t)__builtin_popcount(b.closed[row + lane]);
    for (size_t point = 0; point < b.points; point++, closed >>= 1) {
        size_t i = point * BG_POINT + row;
        vfloat pull = -law.spring * (load(b.heights + i) + law.gap);
        store(b.forces + i, choose((vint)(closed << 31), pull, law.jitter * load(b.forces + i)));
    }
    return count;
}

static size_t bonds(const bg_bond_law *law, const bg_bond_block *block, bg_lane_rng *rng)
{
    if (law->jitter > 0)
        gaussians(rng, block->forces, block->points);
    size_t count = 0;
    for (size_t row = 0; row < BG_POINT; row += WIDTH)
        count += flip(law, block, rng, row);
    return count;
}

const bg_step_kernels BG_SIMD(bg_step_kernels) = {gaussians, modes, bonds};
