/*
 * The square lattice sorted into the ten classes of the n-fold way, with a list of the sites in
 * each. It takes 10 bytes a site.
 */
#ifndef BG_LATTICE_LISTS_H
#define BG_LATTICE_LISTS_H

#include "base/archive.h"

/* A site's class is 2 * (closed neighbours) + (closed), so that its byte also serves as flags. */
enum { BG_CLASSES = 10, BG_CLASS_MASK = 15, BG_ON_EDGE = 128 };

typedef struct {
    uint32_t size, sites;
    uint8_t *state;  /* a site's class, and BG_ON_EDGE where a neighbour lies across the boundary */
    uint32_t *place; /* a site's index in the arena */
    uint32_t *arena; /* list c is arena[begin[c]] up to arena[end[c]], then room to grow */
    uint32_t begin[BG_CLASSES + 1], end[BG_CLASSES];
    uint32_t headroom;
} bg_lists;

/* Up to `flips` flips may pass between calls of bg_lists_make_room(). */
double bg_lists_bytes(size_t size, size_t flips);
bg_status bg_lists_create(bg_lists *lists, size_t size, size_t flips, bg_error *err);
void bg_lists_free(bg_lists *lists);

/* Sorts the sites by the bit BG_CLOSED of `flags`, which may be lists->state. */
void bg_lists_fill(bg_lists *lists, const uint8_t *flags);

/* Shifts the lists if one is about to run into the next. Their order does not change. */
void bg_lists_make_room(bg_lists *lists);

size_t bg_lists_bonds(const bg_lists *lists);

void bg_lists_archive(bg_lists *lists, bg_archive *archive);

static inline uint32_t bg_lists_count(const bg_lists *lists, size_t c)
{
    return lists->end[c] - lists->begin[c];
}

#endif
