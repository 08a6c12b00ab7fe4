/* The values that a number may take. */
#ifndef BG_BASE_RANGE_H
#define BG_BASE_RANGE_H

#include "base/error.h"

#include <math.h>
#include <stdbool.h>

/* No range holds an infinity or a NaN. */
typedef struct {
    double low, high;
    bool above; /* low itself is excluded */
    bool whole;
} bg_range;

/* clang-format off */
#define BG_ANY {-INFINITY, INFINITY, false, false}
#define BG_POSITIVE {0, INFINITY, true, false}
#define BG_NOT_NEGATIVE {0, INFINITY, false, false}
#define BG_FRACTION {0, 1, false, false}
#define BG_WHOLE(low, high) {low, high, false, true}
/* clang-format on */

/* The message, such as "must be positive, not -1", leaves the name to the caller. */
bg_status bg_range_check(const bg_range *range, double value, bg_error *err);

#endif
