/* Tables of parameters, a state point a row, held in memory with their other columns. */
#ifndef BG_CLI_POINT_TABLE_H
#define BG_CLI_POINT_TABLE_H

#include "cli/option.h"
#include "model/parameters.h"

/* An input of a tool's own that sweeps like a model option: --x, or a column x. */
typedef struct {
    const char *name, *unit;
    bg_range range;
    const bg_list *list;
} bg_axis;

enum { BG_MAX_AXES = 2 };

typedef struct {
    bg_inputs inputs; /* the options are still to be applied */
    bool as_written;  /* `inputs` is the point at which a tool wrote the row */
    int axis;         /* -1 if it gives none */
    double axis_value;
    size_t cells, width; /* that many strings, from this offset in the table's `cells` */
} bg_table_row;

/* Start with {0}. */
typedef struct {
    char **names; /* the columns of all blocks */
    size_t width, name_capacity;
    bg_table_row *rows;
    size_t count, row_capacity;
    bg_buffer cells, upstream;
    unsigned groups; /* 1 << group for each that a column gives */
} bg_point_table;

typedef struct {
    bg_inputs defaults;
    bg_inputs options; /* a member of NULL where there is no option; else its first value */
    const bg_axis *axes;
} bg_table_context;

/* Appends a file's rows. Each is checked, with the options in place. */
bg_status bg_point_table_read(bg_point_table *table, const char *path,
                              const bg_table_context *context, bg_error *err);

/* The first of a row's cells; each follows the terminator of the one before. */
const char *bg_point_table_cells(const bg_point_table *table, const bg_table_row *row);

/* Adds a line to a checkpoint's identity, if there is a table: its cells are passed on. */
void bg_point_table_identify(const bg_point_table *table, bg_buffer *identity);

#endif
