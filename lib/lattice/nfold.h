/* The n-fold way on the square lattice: a class by its share of the rate, then one of its sites. */
#ifndef BG_LATTICE_NFOLD_H
#define BG_LATTICE_NFOLD_H

#include "lattice/draws.h"
#include "lattice/lists.h"

/*
 * The local rates summed over the classes up to 0, 1... 7, then four times over those up to 8, then
 * four times over all.
 */
typedef struct {
    _Alignas(64) double upto[16];
} bg_sums;

enum { BG_SUM_ALL = 12, BG_FINE_BITS = 8 };

typedef struct {
    /* What a flip of class c adds to the sums, and a neighbour of class c as it closes or opens. */
    bg_sums on_flip[BG_CLASSES], on_neighbour[2][BG_CLASSES];
    double rate[BG_CLASSES];

    /* With n bonds, 1 / (the common factor) = coarse[n >> BG_FINE_BITS] * fine[the low bits]. */
    double *coarse, fine[1 << BG_FINE_BITS];

    bg_lists lists;
    bg_sums sums;
    double peak;  /* the highest total since the sums were exact; it bounds their rounding */
    double clock; /* of the last flip */
    size_t bonds;

    size_t used; /* draws */
    bg_draws draws;
    uint32_t flipped[BG_DRAWS];
    double waited[BG_DRAWS];
} bg_nfold;

/* Sets the rates of the classes and the tables that follow from them. */
void bg_nfold_rates(bg_nfold *nfold, const double *rate);

/* Makes the sums exact again. */
void bg_nfold_sum(bg_nfold *nfold);

typedef struct {
    double until;
    int64_t low, high; /* bonds */
    size_t draws;
} bg_nfold_limits;

typedef enum { BG_NFOLD_DRAWS, BG_NFOLD_TIME, BG_NFOLD_BONDS } bg_nfold_stop;

/* Flips until it reaches one of the limits. */
typedef bg_nfold_stop bg_nfold_kernel(bg_nfold *nfold, const bg_nfold_limits *limits);
BG_SIMD_DECLARE(bg_nfold_kernel, bg_nfold_run);

#endif
