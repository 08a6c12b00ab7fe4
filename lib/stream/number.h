/* Numbers as text, whatever the locale. */
#ifndef BG_STREAM_NUMBER_H
#define BG_STREAM_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/*
 * The whole of `text` as a decimal number, correctly rounded. It takes Fortran's D exponent, a
 * Unicode minus, nan and inf. It refuses hexadecimal, and what overflows.
 */
bool bg_parse_number(const char *text, size_t length, double *value);

typedef struct {
    char text[32];
} bg_number_text;

/* The shortest text that reads back as the same double. */
bg_number_text bg_format_exact(double value);

bg_number_text bg_format_rounded(double value, int digits);

#endif
