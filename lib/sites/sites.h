/* Binding sites anywhere in a periodic box. */
#ifndef BG_SITES_SITES_H
#define BG_SITES_SITES_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef enum {
    BG_SITE_NORMAL,
    BG_SITE_PIN,   /* always closed */
    BG_SITE_INERT, /* has no receptor: never closed, though ligands pass over it */
} bg_site_kind;

/* The neighbours of site i are index[first[i]] up to, not including, index[first[i + 1]]. */
typedef struct {
    size_t *first;
    uint32_t *index;
} bg_neighbours;

typedef struct {
    size_t count;
    double box_x, box_y; /* nm; 0 <= x < box_x */
    double *x, *y;
    double *energy; /* added to eps_b at this site */
    uint8_t *kind;  /* bg_site_kind */

    /* Sites within `contact` of each other touch: clusters join and ligands hop there. */
    double contact;
    bg_neighbours contacts;

    /*
     * When all sites lie on the points of one rectangular grid that tiles the box, its shape and
     * each site's point, row * grid_x + column; otherwise 0, 0 and NULL. Points may be vacant.
     */
    size_t grid_x, grid_y;
    uint32_t *cell;
} bg_sites;

/* The plain size x size lattice, row by row from (0, 0), with four contacts a site. */
bg_status bg_sites_square(bg_sites *sites, size_t size, double spacing, bg_error *err);

void bg_sites_free(bg_sites *sites);

/* To the nearest periodic image. */
double bg_sites_distance(const bg_sites *sites, size_t i, size_t j);

/* All pairs within `cutoff`, in linear time. */
bg_status bg_neighbours_find(bg_neighbours *neighbours, const bg_sites *sites, double cutoff,
                             bg_error *err);
void bg_neighbours_free(bg_neighbours *neighbours);

/* A free ligand's rate of hopping to each empty contact, for a diffusion constant in nm^2/s. */
double bg_sites_hop_rate(const bg_sites *sites, double diffusion);

#endif
