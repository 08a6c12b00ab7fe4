#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void bg_error_set(bg_error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(err->text, sizeof err->text, format, args);
    va_end(args);
}

void bg_error_locate(bg_error *err, const char *format, ...)
{
    char place[sizeof err->text];
    char cause[sizeof err->text];
    va_list args;
    va_start(args, format);
    vsnprintf(place, sizeof place, format, args);
    va_end(args);
    memcpy(cause, err->text, sizeof cause);
    bg_error_set(err, "%s: %s", place, cause);
}

void bg_warn(const bg_error *err, const char *format, ...)
{
    if (!err->on_warning)
        return;
    char text[sizeof err->text];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    err->on_warning(err->context, format, text);
}
