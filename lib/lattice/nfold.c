#include "lattice/nfold.h"

static void accumulate(bg_sums *sums, const double *of_class)
{
    double sum = 0;
    for (size_t c = 0; c < 8; c++)
        sums->upto[c] = sum += of_class[c];
    for (size_t lane = 0; lane < 4; lane++) {
        sums->upto[8 + lane] = sum + of_class[8];
        sums->upto[BG_SUM_ALL + lane] = sum + of_class[8] + of_class[9];
    }
}

static void tabulate_move(bg_sums *change, const double *rate, size_t from, size_t to)
{
    double of_class[BG_CLASSES] = {0};
    of_class[from] = -rate[from];
    of_class[to] = rate[to];
    accumulate(change, of_class);
}

void bg_nfold_rates(bg_nfold *nfold, const double *rate)
{
    for (size_t c = 0; c < BG_CLASSES; c++) {
        nfold->rate[c] = rate[c];
        tabulate_move(&nfold->on_flip[c], rate, c, c ^ 1);
        if (c + 2 < BG_CLASSES) {
            tabulate_move(&nfold->on_neighbour[0][c], rate, c, c + 2);
            tabulate_move(&nfold->on_neighbour[1][c + 2], rate, c + 2, c);
        }
    }
}

void bg_nfold_sum(bg_nfold *nfold)
{
    double of_class[BG_CLASSES];
    for (size_t c = 0; c < BG_CLASSES; c++)
        of_class[c] = nfold->rate[c] * bg_lists_count(&nfold->lists, c);
    accumulate(&nfold->sums, of_class);
    nfold->peak = nfold->sums.upto[BG_SUM_ALL];
}
