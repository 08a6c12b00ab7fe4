/* The vector loops of a step: noise, modes and bonds. Their layout is that of lanes.h. */
#ifndef BG_MEMBRANE_KERNELS_H
#define BG_MEMBRANE_KERNELS_H

#include "base/simd.h"
#include "membrane/lanes.h"

/*
 * One step of eight modes x under the force F, with a unit Gaussian g:
 *     x += relax * (compliance * F - x) + noise * g,    F += carry * g.
 * The changed force acts on the next layer of aliases, and so correlates their noises.
 */
typedef struct {
    float relax[BG_LANES], compliance[BG_LANES], noise[BG_LANES], carry[BG_LANES];
} bg_mode_step;

/* Consecutive points of a strip, in all layers. */
typedef struct {
    size_t points, layers;
    float *line;               /* forces in, the sum of the layers out */
    float *modes;              /* [layer][point] */
    const bg_mode_step *steps; /* [row][layer] */
    const uint32_t *rows;      /* for each point */
} bg_mode_block;

enum { BG_BLOCK = 32 }; /* the most points in a block; also the bits in a word of bonds */

/* With y = gap + u. Logarithms are to base 2. */
typedef struct {
    float gap, spring;
    float binding, stretch; /* log(k_on / k_off) = binding - stretch * y^2 */
    float attempt, bell;    /* log(k_off dt) = attempt + bell * y */
    float jitter;           /* rms of the random force on an open site */
} bg_bond_law;

/* Up to BG_BLOCK consecutive points of a band. Bit j of a lane's word belongs to point j. */
typedef struct {
    size_t points;
    const float *heights; /* u = h - h0 */
    float *forces;
    uint32_t *closed;
    const uint32_t *active; /* the sites that may flip */
    const float *energies;  /* added to `binding`; may be NULL */
} bg_bond_block;

typedef struct {
    /* Unit Gaussians, by Box and Muller's method, out to 9 standard deviations. */
    void (*gaussians)(bg_lane_rng *rng, float *line, size_t points);

    /* It draws a layer's noise by one call of `gaussians`. */
    void (*modes)(const bg_mode_block *block, bg_lane_rng *rng);

    /* Flips bonds, then sets the forces. Returns the number of closed ones. */
    size_t (*bonds)(const bg_bond_law *law, const bg_bond_block *block, bg_lane_rng *rng);
} bg_step_kernels;

BG_SIMD_DECLARE(const bg_step_kernels, bg_step_kernels);

#endif
