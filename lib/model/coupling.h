/* Height correlations of the free membrane. s is the reduced tension, sigma / sqrt(kappa gamma). */
#ifndef BG_MODEL_COUPLING_H
#define BG_MODEL_COUPLING_H

/* m at x = r / xi >= 0, with m(0) = 1. Without tension it is -(4/pi) kei(x). */
double bg_correlation(double x, double s);

/* Far away, m falls off as exp(-x * this). */
double bg_correlation_decay(double s);

/* sigma0^2 over its value without tension, 1 / (8 sqrt(kappa gamma)). */
double bg_variance_factor(double s);

#endif
