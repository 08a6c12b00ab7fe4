/* Union and find. An entry is a node's parent or, at a root, minus the weight of its tree. */
#ifndef BG_CLUSTER_FOREST_H
#define BG_CLUSTER_FOREST_H

#include <stdint.h>

static inline int32_t bg_forest_root(int32_t *forest, int32_t node)
{
    int32_t root = node;
    while (forest[root] >= 0)
        root = forest[root];
    if (root != node)
        forest[node] = root;
    return root;
}

/* Takes two roots, which may be the same, and returns the one that is left. */
static inline int32_t bg_forest_join(int32_t *forest, int32_t a, int32_t b)
{
    if (a == b)
        return a;
    int32_t heavy = forest[a] < forest[b] ? a : b;
    int32_t light = a ^ b ^ heavy;
    forest[heavy] += forest[light];
    forest[light] = heavy;
    return heavy;
}

#endif
