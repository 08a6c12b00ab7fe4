#include "base/range.h"

bg_status bg_range_check(const bg_range *range, double value, bg_error *err)
{
    if (!isfinite(value))
        return BG_REFUSE(err, "must be a finite number, not %g", value);
    bool inside = (range->above ? value > range->low : value >= range->low) && value <= range->high;
    if (inside && (!range->whole || value == floor(value)))
        return BG_OK;
    if (range->whole)
        return BG_REFUSE(err, "must be a whole number from %.0f to %.0f, not %.15g", range->low,
                         range->high, value);
    if (isfinite(range->high))
        return BG_REFUSE(err, "must be %s %g and at most %g, not %.15g",
                         range->above ? "above" : "at least", range->low, range->high, value);
    if (range->low == 0)
        return BG_REFUSE(err, "must %s, not %.15g",
                         range->above ? "be positive" : "be zero or positive", value);
    return BG_REFUSE(err, "must be %s %g, not %.15g", range->above ? "above" : "at least",
                     range->low, value);
}
