#include "cluster/largest.h"

#include "base/memory.h"
#include "cluster/forest.h"
#include "cluster/rows.h"

#include <stdlib.h>

_Static_assert(BG_CLOSED == 1, "rows are packed from the lowest bit of each byte");

struct bg_clusters {
    bg_rows rows; /* the square lattice */
    bg_rows_kernel *kernel;

    const bg_neighbours *contacts; /* a graph */
    size_t count;
    int32_t *forest;
};

bg_status bg_clusters_square(bg_clusters **clusters, size_t size, bg_error *err)
{
    bg_simd level;
    *clusters = NULL;
    BG_TRY(bg_simd_level(&level, err));
    bg_clusters *made = bg_alloc(1, sizeof *made, err);
    if (!made)
        return BG_FAILURE;
    made->kernel = BG_SIMD_PICK(level, bg_rows_largest);
    bg_rows *rows = &made->rows;
    *rows = (bg_rows){.size = size, .words = size / 64 + 1, .capacity = 32 * (int32_t)size};
    rows->row = bg_alloc(3 * rows->words, sizeof *rows->row, err);
    rows->forest = bg_alloc((size_t)rows->capacity, sizeof *rows->forest, err);
    rows->spare = bg_alloc(size + 1, sizeof *rows->spare, err);
    if (!rows->row || !rows->forest || !rows->spare) {
        bg_clusters_free(made);
        return BG_FAILURE;
    }
    *clusters = made;
    return BG_OK;
}

bg_status bg_clusters_graph(bg_clusters **clusters, const bg_neighbours *contacts, size_t count,
                            bg_error *err)
{
    int32_t *forest = bg_alloc(count, sizeof *forest, err);
    *clusters = forest ? bg_alloc(1, sizeof **clusters, err) : NULL;
    if (!*clusters) {
        free(forest);
        return BG_FAILURE;
    }
    **clusters = (bg_clusters){.contacts = contacts, .count = count, .forest = forest};
    return BG_OK;
}

bg_status bg_clusters_create(bg_clusters **clusters, const bg_system *system, bg_error *err)
{
    if (system->sites)
        return bg_clusters_graph(clusters, &system->sites->contacts, system->sites->count, err);
    return bg_clusters_square(clusters, (size_t)system->model.size, err);
}

void bg_clusters_free(bg_clusters *clusters)
{
    if (!clusters)
        return;
    free(clusters->rows.row);
    free(clusters->rows.forest);
    free(clusters->rows.spare);
    free(clusters->forest);
    free(clusters);
}

static size_t largest_in_graph(const bg_clusters *clusters, const uint8_t *flags)
{
    const bg_neighbours *contacts = clusters->contacts;
    int32_t *forest = clusters->forest;
    int32_t largest = 0;
    for (int32_t site = 0; (size_t)site < clusters->count; site++) {
        if (!(flags[site] & BG_CLOSED))
            continue;
        int32_t root = site;
        forest[site] = -1;
        for (size_t k = contacts->first[site]; k < contacts->first[site + 1]; k++) {
            int32_t other = (int32_t)contacts->index[k];
            if (other < site && flags[other] & BG_CLOSED)
                root = bg_forest_join(forest, root, bg_forest_root(forest, other));
        }
        if (-forest[root] > largest)
            largest = -forest[root];
    }
    return (size_t)largest;
}

size_t bg_largest_cluster(bg_clusters *clusters, const uint8_t *flags)
{
    return clusters->contacts ? largest_in_graph(clusters, flags)
                              : clusters->kernel(&clusters->rows, flags);
}
