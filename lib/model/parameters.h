/* The one table of model parameters. It feeds options, help, headers and table input. */
#ifndef BG_MODEL_PARAMETERS_H
#define BG_MODEL_PARAMETERS_H

#include "base/range.h"
#include "model/model.h"

#include <stddef.h>

/* A state point is one member of each group. */
typedef enum {
    BG_GROUP_KAPPA,
    BG_GROUP_GAMMA,
    BG_GROUP_SPACING,
    BG_GROUP_TENSION,
    BG_GROUP_STIFFNESS, /* spring, chi */
    BG_GROUP_STRETCH,   /* eps_t, nu, gap */
    BG_GROUP_BINDING,   /* eps_b, drive */
    BG_GROUP_SIZE,
    BG_GROUP_W0,
    BG_GROUP_ETA,
    BG_GROUP_TEMPERATURE,
    BG_GROUPS,
    BG_DERIVED = BG_GROUPS,
} bg_group;

typedef struct {
    const char *name; /* key and column; the option has - for _ */
    const char *unit; /* "" for a pure number */
    const char *help;
    size_t offset; /* in bg_model */
    bg_group group;
    bg_range range;
} bg_parameter;

/* Inputs come first, then derived quantities. */
enum { BG_INPUTS = 15, BG_PARAMETERS = 23 };
extern const bg_parameter bg_parameters[BG_PARAMETERS];

extern const char *const bg_preset_names[]; /* ends with NULL */

const bg_parameter *bg_parameter_find(const char *name);
double bg_parameter_value(const bg_parameter *parameter, const bg_model *model);

/* Whether the model has this value, but for rounding. */
bool bg_parameter_is(const bg_parameter *parameter, const bg_model *model, double value);

/* What was given for each group. */
typedef struct {
    const bg_parameter *member[BG_GROUPS];
    double value[BG_GROUPS];
} bg_inputs;

bg_status bg_inputs_preset(bg_inputs *inputs, const char *name, bg_error *err);
void bg_inputs_set(bg_inputs *inputs, const bg_parameter *parameter, double value);

/* Checks the inputs and derives everything else. Given values are kept bit for bit. */
bg_status bg_model_derive(bg_model *model, const bg_inputs *inputs, bg_error *err);

/* Fails unless `value`, stated for another member of a group, is what the inputs make of it. */
bg_status bg_parameter_agrees(const bg_parameter *parameter, double value, const bg_inputs *inputs,
                              const bg_model *model, bg_error *err);

#endif
