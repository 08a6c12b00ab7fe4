/* A unit test is a program of named cases. A Bats test runs each with `unit PROGRAM CASE`. */
#ifndef BG_TESTS_CHECK_H
#define BG_TESTS_CHECK_H

#include "base/error.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK_THAT(condition, ...)                          \
    do {                                                    \
        if (!(condition)) {                                 \
            fprintf(stderr, "%s:%d: ", __FILE__, __LINE__); \
            fprintf(stderr, __VA_ARGS__);                   \
            fputc('\n', stderr);                            \
            exit(1);                                        \
        }                                                   \
    } while (0)

#define CHECK(condition) CHECK_THAT(condition, "%s", #condition)

/* Needs a bg_error named err. */
#define CHECK_OK(call) CHECK_THAT((call) == BG_OK, "%s: %s", #call, err.text)

#define CHECK_NEAR(got, want, tolerance)                                                           \
    do {                                                                                           \
        double got_ = (got), want_ = (want), tolerance_ = (tolerance);                             \
        CHECK_THAT(fabs(got_ - want_) <= tolerance_, "%s is %.15g, not %.15g +- %.3g", #got, got_, \
                   want_, tolerance_);                                                             \
    } while (0)

typedef struct {
    const char *name;
    void (*run)(void);
} test_case;

/* clang-format off */
#define CASE(function) {#function, function}
/* clang-format on */

#define TEST_MAIN(...)                                                    \
    int main(int argc, char **argv)                                       \
    {                                                                     \
        static const test_case cases[] = {__VA_ARGS__};                   \
        return run_case(cases, sizeof cases / sizeof *cases, argc, argv); \
    }

/* Without an argument it lists the cases. */
static inline int run_case(const test_case *cases, size_t count, int argc, char **argv)
{
    gsl_set_error_handler_off();
    for (size_t i = 0; i < count; i++) {
        if (argc < 2) {
            puts(cases[i].name);
        } else if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return 0;
        }
    }
    CHECK_THAT(argc < 2, "no case %s", argv[1]);
    return 0;
}

#endif
