#include "cli/option.h"

#include "base/limits.h"
#include "base/memory.h"
#include "stream/number.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 26 };

bg_option_name bg_option_spell(const char *name)
{
    bg_option_name spelt;
    snprintf(spelt.text, sizeof spelt.text, "--%s", name);
    for (char *c = spelt.text; (c = strchr(c, '_'));)
        *c = '-';
    return spelt;
}

static bg_status parse_real(const char *text, size_t length, const bg_range *range, double *value,
                            bg_error *err)
{
    if (!bg_parse_number(text, length, value))
        return BG_REFUSE(err, "'%.*s' is not a number", (int)(length < 60 ? length : 60), text);
    return bg_range_check(range, *value, err);
}

/* Point i of n from low to high. One that is a short decimal but for rounding becomes that. */
static double range_point(double low, double high, size_t i, size_t n)
{
    if (i == 0 || i + 1 == n)
        return i == 0 ? low : high;
    long double share = (long double)i / (long double)(n - 1);
    double value = (double)(low * (1 - share) + high * share);
    double largest = fmax(fabs(low), fabs(high));
    double digits = 11 - floor(log10(largest));
    if (!(digits >= 0 && digits <= 22))
        return value;
    double scale = pow(10, digits);
    double decimal = round(value * scale) / scale + 0.0;
    return fabs(decimal - value) <= DBL_EPSILON * largest ? decimal : value;
}

/* One value, or lo:hi:count. */
static bg_status parse_item(bg_list *list, size_t *capacity, const char *text, size_t length,
                            const bg_range *range, bg_error *err)
{
    const char *end = text + length;
    const char *first = memchr(text, ':', length);
    const char *second = first ? memchr(first + 1, ':', (size_t)(end - first - 1)) : NULL;
    double low = 0, high = 0, count = 1;
    if (first && !second)
        return BG_REFUSE(err, "'%.*s' is not a range lo:hi:count", (int)length, text);
    BG_TRY(parse_real(text, first ? (size_t)(first - text) : length, range, &low, err));
    if (first) {
        BG_TRY(parse_real(first + 1, (size_t)(second - first - 1), range, &high, err));
        bg_range counts = BG_WHOLE(low == high ? 1 : 2, BG_MAX_POINTS);
        if (parse_real(second + 1, (size_t)(end - second - 1), &counts, &count, err) != BG_OK) {
            bg_error_locate(err, "the count in lo:hi:count");
            return BG_MISUSE;
        }
    }
    size_t n = (size_t)count;
    if (list->count + n > BG_MAX_POINTS)
        return BG_REFUSE(err, "more than the limit of %d values", BG_MAX_POINTS);
    BG_TRY(bg_reserve(&list->values, capacity, list->count + n, sizeof *list->values, err));
    for (size_t i = 0; i < n; i++) {
        double value = range_point(low, high, i, n);
        BG_TRY(bg_range_check(range, value, err));
        list->values[list->count++] = value;
    }
    return BG_OK;
}

bg_status bg_list_parse(bg_list *list, const char *text, const bg_range *range, bg_error *err)
{
    bg_list parsed = {0};
    size_t capacity = 0;
    for (;;) {
        size_t length = strcspn(text, ",");
        bg_status status = parse_item(&parsed, &capacity, text, length, range, err);
        if (status != BG_OK) {
            free(parsed.values);
            return status;
        }
        if (!text[length])
            break;
        text += length + 1;
    }
    *list = parsed;
    return BG_OK;
}

static void add_choices(bg_buffer *buffer, const char *const *choices, const char *separator)
{
    for (size_t i = 0; choices[i]; i++)
        bg_buffer_printf(buffer, "%s%s", i ? separator : "", choices[i]);
}

static bg_status parse_choice(const bg_option *option, const char *text, bg_error *err)
{
    for (int i = 0; option->choices[i]; i++) {
        if (strcmp(option->choices[i], text) == 0) {
            *option->choice = i;
            return BG_OK;
        }
    }
    bg_buffer choices = {0};
    add_choices(&choices, option->choices, ", ");
    bg_error_set(err, "'%.60s' is not one of %s", text, bg_buffer_text(&choices));
    bg_buffer_free(&choices);
    return BG_MISUSE;
}

static bg_status parse_seed(uint64_t *seed, const char *text, bg_error *err)
{
    errno = 0;
    *seed = strtoull(text, NULL, 10);
    if (!*text || text[strspn(text, "0123456789")] || errno)
        return BG_REFUSE(err, "'%.60s' is not a whole number from 0 to %" PRIu64, text, UINT64_MAX);
    return BG_OK;
}

static bg_range count_range(const bg_option *option)
{
    return (bg_range)BG_WHOLE(option->range.low + option->range.above,
                              fmin(option->range.high, 0x1p53));
}

bg_status bg_texts_add(bg_texts *texts, const char *text, bg_error *err)
{
    BG_TRY(bg_reserve(&texts->texts, &texts->capacity, texts->count + 1, sizeof text, err));
    texts->texts[texts->count++] = text;
    return BG_OK;
}

bg_status bg_option_parse(const bg_option *option, const char *text, bg_error *err)
{
    if (option->flag) {
        *option->flag = true;
        return BG_OK;
    }
    if (!*text)
        return BG_REFUSE(err, "the value is empty");
    if (option->real)
        return parse_real(text, strlen(text), &option->range, option->real, err);
    if (option->seed)
        return parse_seed(option->seed, text, err);
    if (option->list)
        return bg_list_parse(option->list, text, &option->range, err);
    if (option->choice)
        return parse_choice(option, text, err);
    if (option->texts)
        return bg_texts_add(option->texts, text, err);
    if (option->count) {
        bg_range range = count_range(option);
        double value = 0;
        BG_TRY(parse_real(text, strlen(text), &range, &value, err));
        *option->count = (size_t)value;
    } else {
        *option->text = text;
    }
    return BG_OK;
}

static void add_default(const bg_option *option, bg_buffer *help)
{
    bg_error err = {0};
    bg_range counts = count_range(option);
    if (option->real && bg_range_check(&option->range, *option->real, &err) == BG_OK)
        bg_buffer_printf(help, " [%s]", bg_format_exact(*option->real).text);
    else if (option->count && bg_range_check(&counts, (double)*option->count, &err) == BG_OK)
        bg_buffer_printf(help, " [%zu]", *option->count);
    else if (option->seed)
        bg_buffer_printf(help, " [%" PRIu64 "]", *option->seed);
    else if (option->text && *option->text)
        bg_buffer_printf(help, " [%s]", *option->text);
    else if (option->choices && option->choice && *option->choice >= 0)
        bg_buffer_printf(help, " [%s]", option->choices[*option->choice]);
}

void bg_option_help(const bg_option *option, bg_buffer *help)
{
    size_t start = help->size;
    bg_buffer_puts(help, "  ");
    if (option->letter)
        bg_buffer_printf(help, "-%c, ", option->letter);
    bg_buffer_puts(help, bg_option_spell(option->name).text);
    if (option->choices) {
        bg_buffer_puts(help, " ");
        add_choices(help, option->choices, "|");
    } else if (!option->flag) {
        bg_buffer_printf(help, " %s", option->value ? option->value : "VALUE");
    }
    size_t width = help->size - start;
    if (width + 2 > HELP_COLUMN) {
        bg_buffer_puts(help, "\n");
        width = 0;
    }
    bg_buffer_printf(help, "%*s%s", (int)(HELP_COLUMN - width), "", option->help);
    add_default(option, help);
    bg_buffer_puts(help, "\n");
}
