/* Tells from phi at regular ticks when a run has bound and then stopped growing. */
#ifndef BG_RUN_SETTLING_H
#define BG_RUN_SETTLING_H

#include <stdbool.h>
#include <stdint.h>

/* Start with {0}. Checkpoints hold its bytes. */
typedef struct {
    uint64_t ticks;
    uint64_t last_low; /* the last tick at which growth had hardly begun */
    uint64_t window;   /* ticks to average over; 0 while the run has not bound */
    uint64_t filled, flat_windows;
    double sum, best_mean;
} bg_settling;

/* `growth` is phi on a scale from 0 at the pins to 1 at the expected plateau. */
bool bg_settling_add(bg_settling *settling, double growth);

#endif
