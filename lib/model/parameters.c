#include "model/parameters.h"

#include "base/limits.h"

#include <string.h>

#define MEMBER(name, unit, help) #name, unit, help, offsetof(bg_model, name)

/* Where a table gives several members of a group, the first of them here leads. */
const bg_parameter bg_parameters[BG_PARAMETERS] = {
    {MEMBER(kappa, "kT", "bending rigidity"), BG_GROUP_KAPPA, BG_POSITIVE},
    {MEMBER(gamma, "kT/nm^4", "curvature of the substrate's potential"), BG_GROUP_GAMMA,
     BG_POSITIVE},
    {MEMBER(spacing, "nm", "distance between sites"), BG_GROUP_SPACING, BG_POSITIVE},
    {MEMBER(tension, "kT/nm^2", "membrane tension"), BG_GROUP_TENSION, BG_NOT_NEGATIVE},
    {MEMBER(spring, "kT/nm^2", "a bond's spring constant k"), BG_GROUP_STIFFNESS, BG_NOT_NEGATIVE},
    {MEMBER(chi, "", "or: k sigma0^2"), BG_GROUP_STIFFNESS, BG_NOT_NEGATIVE},
    {MEMBER(eps_t, "kT", "energy of a bond stretched across the gap"), BG_GROUP_STRETCH,
     BG_NOT_NEGATIVE},
    {MEMBER(nu, "kT", "or: coupling of neighbours, eps_t chi m1"), BG_GROUP_STRETCH, BG_ANY},
    {MEMBER(gap, "nm", "or: h0 - l0"), BG_GROUP_STRETCH, BG_NOT_NEGATIVE},
    {MEMBER(drive, "kT", "driving force, eps_b - z eps_t"), BG_GROUP_BINDING, BG_ANY},
    {MEMBER(eps_b, "kT", "or: binding energy"), BG_GROUP_BINDING, BG_ANY},
    {MEMBER(size, "", "sites along an edge"), BG_GROUP_SIZE, BG_WHOLE(3, BG_MAX_SIZE)},
    {MEMBER(w0, "1/s", "a bond's intrinsic rate"), BG_GROUP_W0, BG_POSITIVE},
    {MEMBER(eta, "Pa s", "viscosity"), BG_GROUP_ETA, BG_POSITIVE},
    {MEMBER(temperature, "K", "temperature"), BG_GROUP_TEMPERATURE, BG_POSITIVE},

    {MEMBER(sigma0, "nm", "rms height of the free membrane"), BG_DERIVED, BG_POSITIVE},
    {MEMBER(xi, "nm", "correlation length"), BG_DERIVED, BG_POSITIVE},
    {MEMBER(reduced_tension, "", "tension / sqrt(kappa gamma)"), BG_DERIVED, BG_NOT_NEGATIVE},
    {MEMBER(theta, "", "gamma spacing^2 sigma0^2"), BG_DERIVED, BG_POSITIVE},
    {MEMBER(lambda, "", "gap / sigma0"), BG_DERIVED, BG_NOT_NEGATIVE},
    {MEMBER(m1, "", "height correlation of neighbours"), BG_DERIVED, BG_ANY},
    {MEMBER(z, "", "slope of the coexistence line"), BG_DERIVED, BG_ANY},
    {MEMBER(mu, "kT", "chemical potential of a bond"), BG_DERIVED, BG_ANY},
};

const char *const bg_preset_names[] = {"fig5a", "fig5b", "fig5c", NULL};

const bg_parameter *bg_parameter_find(const char *name)
{
    for (size_t i = 0; i < BG_PARAMETERS; i++)
        if (strcmp(bg_parameters[i].name, name) == 0)
            return &bg_parameters[i];
    return NULL;
}

double bg_parameter_value(const bg_parameter *parameter, const bg_model *model)
{
    return *(const double *)((const char *)model + parameter->offset);
}

static bool is_near(const bg_parameter *parameter, const bg_model *model, double value,
                    double tolerance)
{
    double own = bg_parameter_value(parameter, model);
    double scale = fabs(parameter->group == BG_GROUP_BINDING ? model->eps_b : 0) + fabs(own);
    return value == own || (isfinite(scale) && fabs(value - own) <= tolerance * scale);
}

bool bg_parameter_is(const bg_parameter *parameter, const bg_model *model, double value)
{
    return is_near(parameter, model, value, 1e-13);
}

void bg_inputs_set(bg_inputs *inputs, const bg_parameter *parameter, double value)
{
    inputs->member[parameter->group] = parameter;
    inputs->value[parameter->group] = value;
}

bg_status bg_inputs_preset(bg_inputs *inputs, const char *name, bg_error *err)
{
    static const struct {
        double size, nu, drive;
    } presets[] = {{128, 1.2, 0.2}, {256, 1.2, 0.2}, {256, 1.0, 0.27}};

    size_t i = 0;
    while (bg_preset_names[i] && strcmp(bg_preset_names[i], name) != 0)
        i++;
    if (i >= sizeof presets / sizeof *presets)
        return BG_REFUSE(err, "there is no preset '%s'", name);

    /* gamma = kappa / xi^4 with xi = spacing / 1.5; the paper prints it rounded, as 1e-5. */
    const struct {
        const char *name;
        double value;
    } values[BG_GROUPS] = {
        {"kappa", 80},
        {"gamma", 9.8876953125e-6},
        {"spacing", 80},
        {"tension", 0},
        {"spring", 0.0225},
        {"nu", presets[i].nu},
        {"drive", presets[i].drive},
        {"size", presets[i].size},
        {"w0", 5e7},
        {"eta", 1e-3},
        {"temperature", 298},
    };
    for (size_t group = 0; group < BG_GROUPS; group++)
        bg_inputs_set(inputs, bg_parameter_find(values[group].name), values[group].value);
    return BG_OK;
}

bg_status bg_parameter_agrees(const bg_parameter *parameter, double value, const bg_inputs *inputs,
                              const bg_model *model, bg_error *err)
{
    /* Six digits, as a spreadsheet keeps them, are enough to agree. */
    if (is_near(parameter, model, value, 2e-5))
        return BG_OK;
    return BG_FAIL(err, "%s = %.9g contradicts %s = %.9g, which makes it %.9g; give one of them",
                   parameter->name, value, inputs->member[parameter->group]->name,
                   inputs->value[parameter->group], bg_parameter_value(parameter, model));
}
