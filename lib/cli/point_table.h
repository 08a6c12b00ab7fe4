/* Tables of parameters, a state point a row, held in memory with their other columns. */
#ifndef BG_CLI_POINT_TABLE_H
#define BG_CLI_POINT_TABLE_H

#include "cli/option.h"
#include "model/parameters.h"
#include "stream/writer.h"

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

typedef struct {
    char *name, *unit;
    const bg_parameter *parameter; /* of that name, or NULL */
    bool is_input;

    /* Set when it is passed on. */
    bool kept, warned;
    bool orphaned;    /* part of an earlier result, the rest of which this tool replaces */
    unsigned follows; /* a bit for each parameter that such a result depends on */
} bg_table_column;

/* Start with {0}. */
typedef struct {
    bg_table_column *columns; /* of all blocks */
    size_t width, column_capacity;
    bg_table_row *rows;
    size_t count, row_capacity;
    bg_buffer cells, upstream;
    unsigned groups; /* 1 << group for each that a column gives */
    bg_meta keys;    /* of the only block; none if there are several */
    size_t blocks;

    /* Set when it is passed on. */
    const char *redone;
    unsigned followed;
    const bg_error *err;
} bg_point_table;

typedef struct {
    bg_inputs defaults;
    bg_inputs options; /* a member of NULL where there is no option; else its first value */
    const bg_axis *axes;
    bool preset_given;
    bool off_lattice; /* the tool was given sites or bonds */
} bg_table_context;

/* Appends a file's rows. Each is checked, with the options in place. */
bg_status bg_point_table_read(bg_point_table *table, const char *path,
                              const bg_table_context *context, bg_error *err);

bool bg_point_table_has(const bg_point_table *table, const bg_parameter *parameter);

/* A column with the name of one of these options would seem to have set it. */
void bg_point_table_warn_of_options(const bg_point_table *table, const bg_option *options,
                                    const bg_error *err);

/* Outdates this same tool's results in the table, unless `keys` (or NULL) show the same method. */
void bg_point_table_redo(bg_point_table *table, const char *tool, const bg_meta *keys);

/* Of the columns that are not among `own`, which ends with NULL. `err` must outlast the table. */
void bg_point_table_write_names(bg_point_table *table, const char *const *own, bg_writer *writer,
                                const bg_error *err);

/* Of a row, whose state point is now `model`. Outdated results become nan, with a warning. */
void bg_point_table_write_cells(const bg_point_table *table, size_t index, const bg_model *model,
                                bg_writer *writer);

/* Adds a line to a checkpoint's identity, if there is a table: its cells are passed on. */
void bg_point_table_identify(const bg_point_table *table, bg_buffer *identity);

#endif
