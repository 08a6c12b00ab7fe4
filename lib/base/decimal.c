/* By way of text, since a power of ten beyond 1e22 is not exact as a double. */
#include "base/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double bg_round_digits(double value, int digits)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value);
    return strtod(text, NULL);
}

double bg_round_down(double value, const int *rungs)
{
    if (!(value > 0 && isnormal(value)))
        return value;
    int power = (int)floor(log10(value) + 1e-9) - 2;
    double digits = value / pow(10, power) + 1e-6;
    while (*rungs > 100 && *rungs > digits)
        rungs++;
    char text[32];
    snprintf(text, sizeof text, "%de%d", *rungs, power);
    return strtod(text, NULL);
}
