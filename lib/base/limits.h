/* The limits that bondgas(7) states. */
#ifndef BG_BASE_LIMITS_H
#define BG_BASE_LIMITS_H

enum {
    BG_MAX_SIZE = 32768,      /* sites along an edge */
    BG_MAX_SITES = 100000000, /* rows of a site table */
    BG_MAX_LINE = 16777216,   /* bytes in a line of input */
    BG_MAX_ROWS = 1000000000, /* rows of a run, or of an input */
    BG_MAX_RUNS = 1000000000, /* the highest run number */
    BG_MAX_POINTS = 10000000, /* values in a range; state points in a sweep */
    BG_MAX_THREADS = 1024,
};

#endif
