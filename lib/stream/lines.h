/* A file as lines of UTF-8, whatever its encoding and its line ends. For the reader's own use. */
#ifndef BG_STREAM_LINES_H
#define BG_STREAM_LINES_H

#include "base/buffer.h"

#include <stdint.h>
#include <stdio.h>

/* The text is not terminated, and lasts until the next line is read. It is NULL at the end. */
typedef struct {
    const char *text;
    size_t length;
    bool whole; /* a line end follows */
} bg_line;

typedef struct {
    size_t offset, number;
} bg_line_place;

typedef enum { BG_UNKNOWN_ENCODING, BG_BYTES, BG_UTF16_LITTLE, BG_UTF16_BIG } bg_encoding;

/* Start with {.file = ...}. */
typedef struct {
    FILE *file;
    bg_line_place at; /* at.number is that of the line last read, from 1 */

    /* Private. */
    bg_buffer text, recoded;
    bg_line_place before, mark;
    bg_encoding encoding;
    uint32_t surrogate;
    bool marked, drained, after_return, beyond_ascii;
} bg_lines;

/* The line is padded as stream/words.h needs. */
bg_status bg_lines_next(bg_lines *lines, bg_line *line, bg_error *err);

/* The line just read will come again. */
void bg_lines_back(bg_lines *lines);

/* Looking ahead: mark, read on, and rewind. A rewind uses the mark up. */
void bg_lines_mark(bg_lines *lines);
void bg_lines_rewind(bg_lines *lines);
size_t bg_lines_since_mark(const bg_lines *lines); /* bytes */

void bg_lines_free(bg_lines *lines);

#endif
