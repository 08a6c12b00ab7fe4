#include "base/random.h"

#include <Random123/threefry.h>
#include <math.h>

bg_rng bg_rng_seed(uint64_t seed, uint64_t run, uint64_t stream)
{
    threefry4x64_key_t key = {{seed, 0, 0, 0}};
    threefry4x64_ctr_t counter = {{run, stream, 0, 0}};
    threefry4x64_ctr_t state = threefry4x64(counter, key);
    return (bg_rng){{state.v[0], state.v[1], state.v[2], state.v[3]}};
}

double bg_rng_gaussian(bg_rng *rng)
{
    double radius = sqrt(-2 * log(bg_rng_uniform(rng)));
    return radius * cos(2 * M_PI * bg_rng_uniform(rng));
}
