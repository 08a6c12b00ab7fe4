/* Times the membrane's step and its baselines in turn, and prints each one's best, in ns a site. */
#include "../unit/membranes.h"

#include <fftw3.h>
#include <time.h>

enum { ROUNDS = 25 };

typedef struct {
    void (*work)(void *context);
    void *context;
    double sites, best;
} contestant;

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void race(contestant a, contestant b)
{
    contestant both[] = {a, b};
    for (int round = 0; round < 2 * ROUNDS; round++) {
        contestant *c = &both[round % 2];
        int repeats = (int)fmax(2e6 / c->sites, 3);
        c->work(c->context);
        double start = cpu_seconds();
        for (int i = 0; i < repeats; i++)
            c->work(c->context);
        double each = 1e9 * (cpu_seconds() - start) / repeats / c->sites;
        c->best = round < 2 ? each : fmin(c->best, each);
    }
    printf("%.4g %.4g\n", both[0].best, both[1].best);
}

static void one_step(void *context)
{
    run_steps(context, 1);
}

static contestant stepping(membrane_run *run, double size)
{
    *run = default_run(size);
    run->system.init = BG_INIT_STRIPE;
    begin(run, 1);
    return (contestant){one_step, run, size * size, 0};
}

static void fftw_pair(void *context)
{
    fftwf_plan *plans = context;
    fftwf_execute(plans[0]);
    fftwf_execute(plans[1]);
}

static void against_fftw(int size)
{
    size_t n = (size_t)size;
    float *real = fftwf_alloc_real(n * n);
    fftwf_complex *waves = fftwf_alloc_complex(n * (n / 2 + 1));
    CHECK(real && waves);
    fftwf_plan plans[] = {fftwf_plan_dft_r2c_2d(size, size, real, waves, FFTW_MEASURE),
                          fftwf_plan_dft_c2r_2d(size, size, waves, real, FFTW_MEASURE)};
    memset(real, 0, n * n * sizeof *real); /* anything else would grow until it overflows */
    membrane_run run;
    race(stepping(&run, size), (contestant){fftw_pair, plans, size * size, 0});
    finish(&run);
    fftwf_destroy_plan(plans[0]);
    fftwf_destroy_plan(plans[1]);
    fftwf_free(real);
    fftwf_free(waves);
}

static void fftw_128(void)
{
    against_fftw(128);
}

static void fftw_256(void)
{
    against_fftw(256);
}

static void large_against_small(void)
{
    membrane_run large, small;
    race(stepping(&large, 1024), stepping(&small, 256));
    finish(&large);
    finish(&small);
}

static void line_pair(void *context)
{
    static _Alignas(64) float line[256 * BG_POINT];
    bg_transform_forward(context, line);
    bg_transform_backward(context, line);
}

static void lanes_against_fftw(void)
{
    bg_error err = {0};
    bg_transform own, fftw;
    CHECK_OK(bg_transform_create(&own, 256, false, bg_simd_best(), &err));
    CHECK_OK(bg_transform_create(&fftw, 256, true, bg_simd_best(), &err));
    race((contestant){line_pair, &own, 256 * BG_POINT, 0},
         (contestant){line_pair, &fftw, 256 * BG_POINT, 0});
    bg_transform_free(&own);
    bg_transform_free(&fftw);
}

TEST_MAIN(CASE(fftw_128), CASE(fftw_256), CASE(large_against_small), CASE(lanes_against_fftw))
