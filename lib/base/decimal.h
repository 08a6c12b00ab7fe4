/* Short decimals, for steps and intervals that people will read. */
#ifndef BG_BASE_DECIMAL_H
#define BG_BASE_DECIMAL_H

/* To that many significant digits. */
double bg_round_digits(double value, int digits);

/*
 * The largest rung, times a power of ten, that is not above a positive `value` but for rounding.
 * Rungs have three digits, and fall to 100.
 */
double bg_round_down(double value, const int *rungs);

#endif
