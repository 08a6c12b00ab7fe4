/* Passes a table's columns on, without the results that no longer belong to their row. */
#include "cli/point_table.h"

#include "base/memory.h"
#include "base/words.h"

#include <string.h>

#define OF(name) (1u << offsetof(bg_model, name) / sizeof(double))
#define MEMBRANE (OF(xi) | OF(reduced_tension))
#define BOND (MEMBRANE | OF(chi) | OF(eps_t))
#define STATICS (BOND | OF(spacing) | OF(eps_b))
#define EVERYTHING (~0u)

/* The columns that each tool computes. Those that follow nothing are listed as its own too. */
static const struct {
    const char *tool, *columns;
    unsigned follows;   /* the parameters that they depend on */
    const char *anchor; /* a column without which they mean nothing */
} results[] = {
    {"bond-params", "eps_t_crit", OF(chi) | OF(m1), NULL},
    {"bond-params", "eps_b_coex true_drive_err", BOND | OF(spacing), NULL},
    {"bond-params", "true_drive", STATICS, NULL},
    {"kei-couple", "x r", OF(xi), NULL},
    {"kei-couple", "m", MEMBRANE, NULL},
    {"kei-couple", "coupling", BOND, NULL},
    {"phase-lines", "line eps_b_err", STATICS, NULL},
    {"nucleation-barrier", "n", 0, NULL},
    {"nucleation-barrier", "n_crit barrier rate", OF(nu) | OF(drive), NULL},
    {"nucleation-barrier", "phi_crit", OF(nu) | OF(drive) | OF(size), "n_crit"},
    {"nucleation-barrier", "delta_g", OF(nu) | OF(drive), "n"},
    {"bond-exact", "bonds n", 0, NULL},
    {"bond-exact", "confinement", MEMBRANE | OF(chi), NULL},
    {"bond-exact", "free_energy first_order", BOND, NULL},
    {"bond-exact", "phi", STATICS | OF(size), NULL},
    {"bond-exact", "phi_sd", STATICS | OF(size), "phi"},
    {"bond-exact", "probability", STATICS | OF(size), "n"},
    {"nucleation-rate", "interface n trials replicas", 0, NULL},
    {"nucleation-rate", "rate n_crit", STATICS | OF(size), NULL},
    {"nucleation-rate", "rate_err", STATICS | OF(size), "rate"},
    {"nucleation-rate", "n_crit_err", STATICS | OF(size), "n_crit"},
    {"nucleation-rate", "chance chance_err committor committor_err", STATICS | OF(size), "n"},
    {"lgkmc", "phi cluster free bound", STATICS | OF(size), NULL},
    {"fullmem", "phi cluster free bound h_mean h_rms", EVERYTHING, NULL},
    {"avg-shift", "phi wait run_rate run_rate_err nucleated censored rate", EVERYTHING, NULL},
    {"avg-shift", "phi_sem", EVERYTHING, "phi"},
    {"avg-shift", "rate_err rate_low rate_high", EVERYTHING, "rate"},
    {"fit-w0", "w0_lg w0_lg_err ratio ratio_err shift rms phi_lg phi_lg_sem", EVERYTHING, NULL},
};

/* In commands, or in a list of names. A file named after a tool is no such word. */
static bool has_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = text; length && at && (at = strstr(at, word)); at += length)
        if ((at == text || at[-1] == ' ') && strchr(" ;", at[length]))
            return true;
    return false;
}

void bg_point_table_warn_of_options(const bg_point_table *table, const bg_option *options,
                                    const bg_error *err)
{
    for (const bg_option *option = options; option->name; option++) {
        bg_option_name spelt = bg_option_spell(option->name);
        for (size_t k = 0; k < table->width && !option->list; k++)
            if (strcmp(bg_option_spell(table->columns[k].name).text, spelt.text) == 0)
                bg_warn(err, "the column '%s' is only passed on: it does not set %s",
                        table->columns[k].name, spelt.text);
    }
}

void bg_point_table_redo(bg_point_table *table, const char *tool, const bg_meta *keys)
{
    static const char *const settings[] = {"theory", "model", "cutoff", "ligands",
                                           "sites_checksum"};
    bool same = has_word(bg_meta_get(&table->keys, "tool"), tool);
    for (size_t i = 0; i < BG_COUNT(settings) && same; i++) {
        const char *before = bg_meta_get(&table->keys, settings[i]);
        const char *now = keys ? bg_meta_get(keys, settings[i]) : NULL;
        same = before && now ? strcmp(before, now) == 0 : before == now;
    }
    table->redone = same ? NULL : tool;
}

/* Whether it is the result of a tool upstream. A column of the user's own may have any name. */
static bool classify(bg_table_column *column, const bg_point_table *table, const char *const *own)
{
    bool known = false;
    for (size_t i = 0; i < BG_COUNT(results); i++) {
        if (!has_word(results[i].columns, column->name) ||
            !has_word(table->upstream.data, results[i].tool))
            continue;
        known = true;
        column->follows |= results[i].follows;
        if (results[i].anchor && bg_is_among(results[i].anchor, own))
            column->orphaned = true;
        if (results[i].follows && table->redone && strcmp(table->redone, results[i].tool) == 0)
            column->orphaned = true;
    }
    return known;
}

static void write_name(const bg_table_column *column, bg_writer *writer)
{
    bg_buffer heading = {0};
    bg_buffer_puts(&heading, column->name);
    if (*column->unit)
        bg_buffer_printf(&heading, strchr(column->unit, '(') ? " [%s]" : " (%s)", column->unit);
    bg_write_text(writer, bg_buffer_text(&heading));
    writer->text.failed |= heading.failed;
    bg_buffer_free(&heading);
}

void bg_point_table_write_names(bg_point_table *table, const char *const *own, bg_writer *writer,
                                const bg_error *err)
{
    table->err = err;
    for (size_t k = 0; k < table->width; k++) {
        bg_table_column *column = &table->columns[k];
        bool known = classify(column, table, own);
        column->kept = !bg_is_among(column->name, own);
        if (column->kept)
            write_name(column, writer);
        if (column->kept && column->orphaned)
            bg_warn(err,
                    "the input's '%s' is set to nan: it is part of a result that this one replaces",
                    column->name);
        if (!column->kept && !known && !column->parameter && !column->is_input)
            bg_warn(err, "the input's column '%s' is left out: this tool has its own of that name",
                    column->name);
        if (column->kept && !column->orphaned)
            table->followed |= column->follows;
    }
}

static unsigned bit_of(const bg_parameter *parameter)
{
    return 1u << parameter->offset / sizeof(double);
}

/* The parameters in which the model differs from the row as it came. */
static unsigned changes(const bg_table_row *row, const bg_model *model)
{
    bg_model before;
    if (!row->as_written || bg_model_derive(&before, &row->inputs, &(bg_error){0}) != BG_OK)
        return EVERYTHING;
    unsigned changed = 0;
    for (const bg_parameter *p = bg_parameters; p < bg_parameters + BG_PARAMETERS; p++)
        if (!bg_parameter_is(p, model, bg_parameter_value(p, &before)))
            changed |= bit_of(p);
    return changed;
}

static void write_outdated(const bg_point_table *table, bg_table_column *column, const char *cell,
                           bg_writer *writer)
{
    bool label = strcmp(column->name, "line") == 0;
    bg_write_text(writer, label ? cell : "nan");
    if (column->warned)
        return;
    column->warned = true;
    if (label)
        bg_warn(table->err, "'line' says where a point came from; it has been moved since");
    else
        bg_warn(table->err,
                "the input's '%s' is set to nan where the state point is no longer the one that "
                "it was computed for",
                column->name);
}

void bg_point_table_write_cells(const bg_point_table *table, size_t index, const bg_model *model,
                                bg_writer *writer)
{
    const bg_table_row *row = &table->rows[index];
    unsigned changed = table->followed ? changes(row, model) : 0;
    const char *next = table->cells.data + row->cells;
    for (size_t k = 0; k < table->width; k++) {
        bg_table_column *column = &table->columns[k];
        const char *cell = k < row->width ? next : "";
        next += k < row->width ? strlen(next) + 1 : 0;
        if (!column->kept)
            continue;
        if (column->parameter) /* as it was used: in our unit, and after the options */
            bg_write_exact(writer, bg_parameter_value(column->parameter, model));
        else if (!*cell || column->orphaned || strcmp(cell, "nan") == 0)
            bg_write_text(writer, "nan");
        else if (column->follows & changed)
            write_outdated(table, column, cell, writer);
        else
            bg_write_text(writer, cell);
    }
}
