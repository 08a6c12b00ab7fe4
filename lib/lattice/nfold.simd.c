/*
 * A flip has no branch that is hard to predict. Its cost is the latency of one chain: sums, class,
 * site, the neighbours' classes, sums.
 */
#include "lattice/nfold.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))
#define RARE(condition) __builtin_expect(condition, 0)

/* A bg_sums in registers. */
typedef double lanes __attribute__((vector_size(32), may_alias));
typedef struct {
    lanes low, high, ninth, all;
} sums;

enum {
    CACHED_SITES = 1 << 17, /* a larger lattice is worth prefetching */
    AHEAD = 4,              /* flips between a prefetch and its use */
    CANCELLATION = 64,      /* the total may fall by this factor before it is summed anew */
};

INLINE void get_sums(sums *to, const bg_sums *from)
{
    const lanes *part = (const lanes *)from->upto;
    *to = (sums){part[0], part[1], part[2], part[3]};
}

INLINE void put_sums(bg_sums *to, const sums *from)
{
    lanes *part = (lanes *)to->upto;
    part[0] = from->low;
    part[1] = from->high;
    part[2] = from->ninth;
    part[3] = from->all;
}

INLINE void add_sums(sums *to, const bg_sums *self, const bg_sums *const *near)
{
#define PART(of, k) ((const lanes *)(of)->upto)[k]
#define ADD(to, k)                                                            \
    (to) = (((to) + PART(self, k)) + (PART(near[0], k) + PART(near[1], k))) + \
           (PART(near[2], k) + PART(near[3], k))
    ADD(to->all, 3);
    ADD(to->low, 0);
    ADD(to->high, 1);
    ADD(to->ninth, 2);
}

/* The number of partial sums that uniform * total has reached. */
INLINE size_t pick_class(const sums *sum, double uniform)
{
    lanes x = sum->all * uniform;
#ifdef __AVX2__
    __m256 mixed = _mm256_blend_ps((__m256)(sum->low <= x), (__m256)(sum->high <= x), 0xaa);
    return (size_t)__builtin_popcount((unsigned)_mm256_movemask_ps(mixed)) +
           (sum->ninth[0] <= x[0]);
#else
    size_t c = sum->ninth[0] <= x[0];
    for (int k = 0; k < 4; k++)
        c += (size_t)(sum->low[k] <= x[0]) + (size_t)(sum->high[k] <= x[0]);
    return c;
#endif
}

INLINE uint32_t scale(uint64_t bits, uint64_t count)
{
#ifdef __SIZEOF_INT128__
    return (uint32_t)((unsigned __int128)bits * count >> 64);
#else
    return (uint32_t)(((bits >> 32) * count + ((bits & UINT32_MAX) * count >> 32)) >> 32);
#endif
}

/*
 * A count rounded up to seven leading bits. An index below it seldom changes with the count, so it
 * can be known some flips ahead. The few indices past the list's end are spread evenly over the
 * list by what the scaling left of the bits.
 */
INLINE uint32_t padded(uint32_t count)
{
    return (count | 0x1ffffffU >> __builtin_clz(count | 1)) + 1;
}

/* The last site of the old list fills the gap. */
INLINE void move(uint32_t *restrict arena, uint32_t *restrict place, uint32_t *restrict end,
                 uint32_t site, uint32_t gap, size_t from, size_t to)
{
    uint32_t last = arena[--end[from]];
    arena[gap] = last;
    place[last] = gap;
    uint32_t slot = end[to]++;
    arena[slot] = site;
    place[site] = slot;
}

INLINE void wrap(uint32_t *near, uint32_t site, uint32_t size, uint32_t sites)
{
    uint32_t x = site % size;
    near[0] += x == 0 ? size : 0;
    near[1] -= x == size - 1 ? size : 0;
    near[2] += site < size ? sites : 0;
    near[3] -= site >= sites - size ? sites : 0;
}

/* Guesses a later flip's entry in the arena, and fetches the surroundings of an earlier guess. */
INLINE void prefetch(bg_nfold *nfold, const sums *sum, size_t k, uint32_t *guesses)
{
    const bg_lists *lists = &nfold->lists;
    size_t site = lists->arena[guesses[k % AHEAD]], size = lists->size;
    size_t above = site >= size ? site - size : site;
    size_t below = site + size < lists->sites ? site + size : site;
    __builtin_prefetch(lists->state + above, 1);
    __builtin_prefetch(lists->state + site, 1);
    __builtin_prefetch(lists->state + below, 1);
    __builtin_prefetch(lists->place + above, 1);
    __builtin_prefetch(lists->place + site, 1);
    __builtin_prefetch(lists->place + below, 1);

    size_t later = (k + 2 * (size_t)AHEAD) % BG_DRAWS;
    size_t c = pick_class(sum, nfold->draws.uniform[later]);
    uint32_t count = bg_lists_count(lists, c);
    uint32_t index = scale(nfold->draws.bits[later], padded(count));
    guesses[k % AHEAD] = lists->begin[c] + (index < count ? index : 0);
    __builtin_prefetch(lists->arena + guesses[k % AHEAD], 1);
}

INLINE bg_nfold_stop run(bg_nfold *restrict nfold, const bg_nfold_limits *limits, bool large)
{
    bg_lists *lists = &nfold->lists;
    uint8_t *restrict state = lists->state;
    uint32_t *arena = lists->arena, *place = lists->place;
    const uint32_t size = lists->size;
    const bg_nfold_limits limit = *limits;
    double clock = nfold->clock, peak = nfold->peak;
    size_t bonds = nfold->bonds, k = nfold->used;
    uint32_t guesses[AHEAD] = {0};
    bg_nfold_stop stop = BG_NFOLD_DRAWS;
    sums sum;
    get_sums(&sum, &nfold->sums);

    while (k < limit.draws) {
        size_t c = pick_class(&sum, nfold->draws.uniform[k]);
        uint32_t count = bg_lists_count(lists, c);
        /* Rounding can also leave an empty class a sliver of the sums. */
        if (RARE(sum.all[0] * CANCELLATION < peak) || RARE(count == 0)) {
            bg_nfold_sum(nfold);
            get_sums(&sum, &nfold->sums);
            peak = nfold->peak;
            continue;
        }
        double wait = nfold->draws.exponential[k] * nfold->coarse[bonds >> BG_FINE_BITS] *
                      nfold->fine[bonds % (1 << BG_FINE_BITS)] / sum.all[0];
        if (RARE(clock + wait > limit.until)) {
            stop = BG_NFOLD_TIME;
            break;
        }
        clock += wait;
        peak = sum.all[0] > peak ? sum.all[0] : peak;

        uint64_t bits = nfold->draws.bits[k];
        uint32_t index = scale(bits, large ? padded(count) : count);
        if (large && RARE(index >= count))
            index = scale(bits * padded(count), count);
        uint32_t slot = lists->begin[c] + index, site = arena[slot];
        uint32_t near[4] = {site - 1, site + 1, site - size, site + size};
        if (RARE(state[site] & BG_ON_EDGE))
            wrap(near, site, size, lists->sites);

        size_t opens = c & 1, step = 2 - 4 * opens, classes[4];
        const bg_sums *changes[4];
        for (size_t j = 0; j < 4; j++) {
            classes[j] = state[near[j]] & BG_CLASS_MASK;
            changes[j] = &nfold->on_neighbour[opens][classes[j]];
        }
        if (large)
            prefetch(nfold, &sum, k, guesses);
        add_sums(&sum, &nfold->on_flip[c], changes);

        state[site] ^= 1;
        move(arena, place, lists->end, site, slot, c, c ^ 1);
#pragma GCC unroll 4
        for (size_t j = 0; j < 4; j++) {
            state[near[j]] = (uint8_t)(state[near[j]] + step);
            move(arena, place, lists->end, near[j], place[near[j]], classes[j], classes[j] + step);
        }
        nfold->flipped[k] = site;
        nfold->waited[k++] = wait;
        bonds += 1 - 2 * opens;
        if (RARE((int64_t)bonds <= limit.low) || RARE((int64_t)bonds >= limit.high)) {
            stop = BG_NFOLD_BONDS;
            break;
        }
    }
    put_sums(&nfold->sums, &sum);
    nfold->clock = clock;
    nfold->peak = peak;
    nfold->bonds = bonds;
    nfold->used = k;
    return stop;
}

bg_nfold_stop BG_SIMD(bg_nfold_run)(bg_nfold *nfold, const bg_nfold_limits *limits)
{
    return nfold->lists.sites > CACHED_SITES ? run(nfold, limits, true) : run(nfold, limits, false);
}
