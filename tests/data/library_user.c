#include <bondgas.h>
#include <stdio.h>

int main(void)
{
    bg_model model;
    bg_nucleus nucleus;
    bg_error err = {0};
    if (bg_model_preset(&model, "fig5a", &err) != BG_OK)
        return 1;
    bg_nucleus_find(&nucleus, &model, BG_NUCLEUS_PAPER);
    printf("%.4f %.4f\n", bg_correlation(1.5, 0), nucleus.n_crit);
}
