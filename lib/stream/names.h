/* Column names and units as people write them. For the reader's own use. */
#ifndef BG_STREAM_NAMES_H
#define BG_STREAM_NAMES_H

#include "stream/cells.h"

/* Adds a name in our spelling (lower case, _ between words, Greek spelt out), and a terminator. */
void bg_name_add(bg_buffer *names, bg_line name);

/* Parts "t (s)", "t [s]", "t / s" or "t in s". Without a unit, that is empty. */
void bg_heading_split(const char *heading, bg_line *name, bg_line *unit);

/* bg_name_add() for a heading without its unit. */
void bg_heading_name_add(bg_buffer *names, const char *heading);

/* Whether a cell could stand in a row of units, and the unit without its brackets. */
bool bg_cell_unit(bg_cell cell, bg_line *unit);

/* The factor from the unit `from` to our unit `to`; 0 if there is none. */
double bg_unit_scale(const char *from, const char *to);

#endif
