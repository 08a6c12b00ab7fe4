/* How library functions report: a status, and a message for the user. */
#ifndef BG_BASE_ERROR_H
#define BG_BASE_ERROR_H

/* The values are the tools' exit statuses. */
typedef enum { BG_OK = 0, BG_FAILURE = 1, BG_MISUSE = 2 } bg_status;

/* Start with {0}. Each thread needs its own. */
typedef struct {
    char text[1024];
    /* Optional. `kind` is the same pointer for all warnings from one place in the code. */
    void (*on_warning)(void *context, const char *kind, const char *text);
    void *context;
} bg_error;

#define BG_PRINTF(string, first) __attribute__((format(printf, string, first)))

void bg_error_set(bg_error *err, const char *format, ...) BG_PRINTF(2, 3);

/* Puts "PLACE: " before the message. */
void bg_error_locate(bg_error *err, const char *format, ...) BG_PRINTF(2, 3);

void bg_warn(const bg_error *err, const char *format, ...) BG_PRINTF(2, 3);

/* `return BG_FAIL(err, ...)` for bad data or a failure, BG_REFUSE for a bad request. */
#define BG_FAIL(err, ...) (bg_error_set(err, __VA_ARGS__), BG_FAILURE)
#define BG_REFUSE(err, ...) (bg_error_set(err, __VA_ARGS__), BG_MISUSE)

#define BG_TRY(call)                  \
    do {                              \
        bg_status bg_tried_ = (call); \
        if (bg_tried_ != BG_OK)       \
            return bg_tried_;         \
    } while (0)

#endif
