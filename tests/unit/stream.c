/* Numbers against the C library, and seeded round trips through the writer and the reader. */
#include "check.h"

#include "base/memory.h"
#include "base/random.h"
#include "stream/number.h"
#include "stream/reader.h"
#include "stream/words.h"
#include "stream/writer.h"

#include <float.h>

enum { MOST_COLUMNS = 6, MOST_ROWS = 12, MOST_BLOCKS = 3 };

static bg_error err;

/* Any bits, everyday sizes, short decimals, and powers of two, whose neighbours are uneven. */
static double any_number(bg_rng *rng)
{
    uint64_t bits = bg_rng_bits(rng);
    double value;
    memcpy(&value, &bits, sizeof value);
    switch (bg_rng_below(rng, 4)) {
    case 0:
        return isfinite(value) ? value : DBL_MAX;
    case 1:
        return (bg_rng_uniform(rng) - 0.5) * pow(10, bg_rng_below(rng, 41) - 20.0);
    case 2:
        return bg_rng_below(rng, 100000) / 1000.0;
    default:
        return ldexp(1, (int)bg_rng_below(rng, 2098) - 1074);
    }
}

static double parsed(const char *text)
{
    double value;
    CHECK_THAT(bg_parse_number(text, strlen(text), &value), "%.40s is refused", text);
    return value;
}

static int significant_digits(const char *text)
{
    const char *first = strpbrk(text, "123456789"), *end = text + strcspn(text, "e");
    while (first && strchr("0.", end[-1]))
        end--;
    return first ? (int)(end - first) - (memchr(first, '.', (size_t)(end - first)) != NULL) : 0;
}

static void exact_text_is_shortest_and_reads_back(void)
{
    bg_rng rng = bg_rng_seed(1, 0, 0);
    for (int i = 0; i < 50000; i++) {
        double value = any_number(&rng);
        bg_number_text exact = bg_format_exact(value);
        CHECK_THAT(strtod(exact.text, NULL) == value && parsed(exact.text) == value, "%.17g: %s",
                   value, exact.text);
        char shorter[320];
        int digits = significant_digits(exact.text) - 1;
        snprintf(shorter, sizeof shorter, "%.*g", digits, value);
        CHECK_THAT(digits < 1 || strtod(shorter, NULL) != value, "%s is %s", exact.text, shorter);
    }
}

static void rounded_text_is_printfs(void)
{
    bg_rng rng = bg_rng_seed(2, 0, 0);
    for (int i = 0; i < 50000; i++) {
        double value = any_number(&rng);
        int digits = 1 + i % 17;
        char text[40];
        snprintf(text, sizeof text, "%.*g", digits, value);
        CHECK_THAT(strcmp(bg_format_rounded(value, digits).text, text) == 0, "%s", text);
        CHECK_THAT(isinf(strtod(text, NULL)) || parsed(text) == strtod(text, NULL), "%s", text);
    }
}

static void only_whole_decimal_numbers_parse(void)
{
    static const char *const bad[] = {"",   "-",    ".",   "1.2abc", "0x10",  "1e",  "1e+", "e5",
                                      " 1", "1..2", "--1", "1e999",  "infin", "1,5", "1 2"};
    double value;
    for (size_t i = 0; i < BG_COUNT(bad); i++)
        CHECK_THAT(!bg_parse_number(bad[i], strlen(bad[i]), &value), "'%s' parses", bad[i]);
    CHECK(parsed("1.0D-3") == 1e-3 && parsed("−2.5e−1") == -0.25 && parsed("+.5") == 0.5);
    CHECK(parsed("1e-999") == 0 && parsed("0e999999999999999999999") == 0 && isnan(parsed("NaN")));

    /* Half way between two doubles, a digit a thousand places on still decides. */
    char text[1100];
    int length = snprintf(text, sizeof text, "9007199254740993.%01000d", 0);
    CHECK(parsed(text) == 9007199254740992.0);
    text[length - 1] = '1';
    CHECK(parsed(text) == 9007199254740994.0);
}

/* Mostly digits, among their neighbours in ASCII, and with more of the same past the end. */
static void the_fast_parser_agrees_with_the_plain_one(void)
{
    static const char letters[] = "01234567890123456789012345678901234567899.../:-e\xb0";
    bg_rng rng = bg_rng_seed(6, 0, 0);
    int taken = 0;
    for (int i = 0; i < 200000; i++) {
        char text[17 + BG_WORD_PADDING];
        for (size_t k = 0; k < sizeof text; k++)
            text[k] = letters[bg_rng_below(&rng, sizeof letters - 1)];
        size_t length = bg_rng_below(&rng, 18);
        double fast, plain;
        if (!bg_parse_plain(text, length, &fast))
            continue;
        CHECK_THAT(bg_parse_number(text, length, &plain) && fast == plain, "%.*s", (int)length,
                   text);
        taken++;
    }
    CHECK(taken > 50000);
}

typedef struct {
    size_t blocks, rows, columns;
    double key[MOST_BLOCKS], cell[MOST_BLOCKS][MOST_ROWS][MOST_COLUMNS];
    const char *note[MOST_BLOCKS][MOST_ROWS];
} table;

static const char *const names[MOST_COLUMNS] = {"t", "phi", "eps_t", "x", "h_mean", "n2"};

static table any_table(bg_rng *rng, size_t blocks)
{
    static const char *const notes[] = {"pin", "a b", "x,y;z", "#3", "\"so\"", "µm", "5\" disc"};
    table t = {.blocks = blocks,
               .rows = 1 + bg_rng_below(rng, MOST_ROWS),
               .columns = 1 + bg_rng_below(rng, MOST_COLUMNS)};
    for (size_t b = 0; b < t.blocks; b++) {
        t.key[b] = any_number(rng);
        for (size_t r = 0; r < t.rows; r++) {
            t.note[b][r] = notes[bg_rng_below(rng, BG_COUNT(notes))];
            for (size_t c = 0; c < t.columns; c++)
                t.cell[b][r][c] = any_number(rng);
        }
    }
    return t;
}

static bg_buffer as_stream(const table *t)
{
    bg_writer out = {0};
    bg_write_key(&out, "tool", "test 1");
    bg_write_key(&out, "format", "1");
    bg_write_key(&out, "end_mark", "yes");
    for (size_t b = 0; b < t->blocks; b++) {
        if (b > 0)
            bg_write_block(&out, b + 1);
        bg_write_number_key(&out, "nu", t->key[b]);
        for (size_t r = b > 0; r <= t->rows; r++) {
            bg_write_text(&out, r ? t->note[b][r - 1] : "note");
            for (size_t c = 0; c < t->columns; c++)
                bg_write_text(&out, r ? bg_format_exact(t->cell[b][r - 1][c]).text : names[c]);
            bg_write_newline(&out);
        }
    }
    bg_write_end(&out);
    return out.text;
}

static bg_status compare_row(bg_reader *reader, const table *t, size_t b, size_t r)
{
    bg_column column;
    CHECK(b < t->blocks && r < t->rows);
    BG_TRY(bg_reader_require(reader, "note", NULL, &column, &err));
    CHECK(strcmp(bg_reader_text(reader, column.index), t->note[b][r]) == 0);
    for (size_t c = 0; c < t->columns; c++) {
        double value;
        BG_TRY(bg_reader_require(reader, names[c], NULL, &column, &err));
        BG_TRY(bg_reader_number(reader, column, &value, &err));
        CHECK_THAT(value == t->cell[b][r][c], "%.17g for %.17g", value, t->cell[b][r][c]);
    }
    double key;
    CHECK_OK(bg_meta_number(bg_reader_meta(reader), "nu", &key, &err));
    CHECK(key == t->key[b]);
    return BG_OK;
}

/* The reader may refuse the text, but whatever it gives must be the table, and all of it. */
static bg_status read_back(char *text, size_t size, const table *t)
{
    FILE *file = fmemopen(text, size, "r");
    bg_reader *reader;
    CHECK(file && t->rows > 0);
    CHECK_OK(bg_reader_attach(&reader, file, "text", &err));
    size_t rows = 0;
    bg_status status = BG_OK;
    for (bg_read event = BG_READ_BLOCK; status == BG_OK && event != BG_READ_END;) {
        status = bg_reader_next(reader, &event, &err);
        if (status == BG_OK && event == BG_READ_ROW) {
            status = compare_row(reader, t, rows / t->rows, rows % t->rows);
            rows++;
        }
    }
    CHECK(status != BG_OK || rows == t->blocks * t->rows);
    bg_reader_close(reader);
    fclose(file);
    return status;
}

static void streams_read_back_as_written(void)
{
    bg_rng rng = bg_rng_seed(3, 0, 0);
    for (int i = 0; i < 500; i++) {
        table t = any_table(&rng, 1 + bg_rng_below(&rng, MOST_BLOCKS));
        bg_buffer text = as_stream(&t);
        CHECK_OK(read_back(text.data, text.size, &t));
        bg_buffer_free(&text);
    }
}

static void a_stream_cut_at_any_byte_is_refused(void)
{
    bg_rng rng = bg_rng_seed(4, 0, 0);
    for (int i = 0; i < 6; i++) {
        table t = any_table(&rng, 2);
        bg_buffer text = as_stream(&t);
        for (size_t size = 1; size + 1 < text.size; size++)
            CHECK_THAT(read_back(text.data, size, &t) != BG_OK, "%.*s", (int)size, text.data);
        bg_buffer_free(&text);
    }
}

typedef struct {
    const char *separator, *line_end;
    bool quoted, capitals, decimal_comma, fortran, title, blank_rows, last_newline;
    uint32_t encoding;
} style;

static style any_style(bg_rng *rng)
{
    static const char *const separators[] = {"\t", ";", "   ", ",", ", "};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    uint32_t separator = bg_rng_below(rng, BG_COUNT(separators)), bits = bg_rng_below(rng, 128);
    return (style){separators[separator],
                   ends[bg_rng_below(rng, 3)],
                   bits & 1,
                   bits & 2,
                   bits & 4 && separator < 3,
                   bits & 8,
                   bits & 16,
                   bits & 32,
                   bits & 64,
                   bg_rng_below(rng, 5)};
}

static void add_cell(bg_buffer *text, const char *cell, const style *s, bool is_number)
{
    bool quoted = s->quoted || (!is_number && strpbrk(cell, " ,;#\""));
    bg_buffer_add(text, "\"", quoted);
    for (const char *p = cell; *p; p++) {
        bool comma = is_number && *p == '.' && s->decimal_comma;
        bool exponent = is_number && *p == 'e' && s->fortran;
        bg_buffer_add(text, comma ? "," : exponent ? "D" : p, 1);
        bg_buffer_add(text, p, *p == '"');
    }
    bg_buffer_add(text, "\"", quoted);
}

static bg_buffer as_sheet(const table *t, const style *s)
{
    static const char *const capitals[] = {"T (s)", "PHI", "Eps-T [kT]", "X", "H_Mean", "N2"};
    bg_buffer text = {0};
    bg_buffer_printf(&text, "# nu = %s%s", bg_format_exact(t->key[0]).text, s->line_end);
    if (s->title)
        bg_buffer_printf(&text, "Spreading, as measured%s%s", s->line_end, s->line_end);
    for (size_t r = 0; r <= t->rows; r++) {
        for (size_t c = 0; c < t->columns; c++) {
            bg_number_text number = bg_format_exact(r ? t->cell[0][r - 1][c] : 0);
            add_cell(&text, r ? number.text : s->capitals ? capitals[c] : names[c], s, r > 0);
            bg_buffer_puts(&text, s->separator);
        }
        add_cell(&text, r ? t->note[0][r - 1] : "note", s, false);
        for (int n = r < t->rows ? 1 + s->blank_rows : s->last_newline; n > 0; n--)
            bg_buffer_puts(&text, s->line_end);
    }
    return text;
}

/* 0: UTF-8; 1: with its mark; 2: Latin-1; 3 and 4: UTF-16 in either order. */
static bg_buffer encoded(const bg_buffer *text, uint32_t encoding)
{
    static const char *const marks[] = {"", "\xef\xbb\xbf", "", "\xff\xfe", "\xfe\xff"};
    bg_buffer out = {0};
    bg_buffer_puts(&out, marks[encoding]);
    for (size_t i = 0; i < text->size; i++) {
        if (encoding >= 2 && text->data[i] == '\xc2') /* the first half of µ */
            continue;
        bg_buffer_add(&out, "", encoding == 4);
        bg_buffer_add(&out, text->data + i, 1);
        bg_buffer_add(&out, "", encoding == 3);
    }
    return out;
}

static void sheets_in_any_style_read_as_clean_ones(void)
{
    bg_rng rng = bg_rng_seed(5, 0, 0);
    for (int i = 0; i < 3000; i++) {
        table t = any_table(&rng, 1);
        style s = any_style(&rng);
        t.cell[0][t.rows - 1][0] = 0.5; /* so that the decimal mark is beyond doubt */
        bg_buffer text = as_sheet(&t, &s), bytes = encoded(&text, s.encoding);
        CHECK_THAT(read_back(bytes.data, bytes.size, &t) == BG_OK, "%s in\n%s", err.text,
                   bg_buffer_text(&text));
        bg_buffer_free(&text);
        bg_buffer_free(&bytes);
    }
}

/* The reader takes its input in pieces, which must not show: CR and LF may fall in two. */
static void long_files_keep_their_line_numbers(void)
{
    for (uint32_t encoding = 0; encoding < 5; encoding++) {
        bg_buffer text = {0};
        bg_buffer_puts(&text, "line,µ\r\n");
        for (int line = 2; line <= 40000; line++)
            bg_buffer_printf(&text, "%d,%.*s\r\n", line, 2 * (line % 3), "µµ");
        bg_buffer bytes = encoded(&text, encoding);
        FILE *file = fmemopen(bytes.data, bytes.size, "r");
        bg_reader *reader;
        CHECK_OK(bg_reader_attach(&reader, file, "text", &err));
        size_t rows = 0;
        for (bg_read event = BG_READ_BLOCK; event != BG_READ_END; rows += event == BG_READ_ROW) {
            CHECK_OK(bg_reader_next(reader, &event, &err));
            CHECK(event != BG_READ_ROW ||
                  (parsed(bg_reader_text(reader, 0)) == (double)bg_reader_line(reader) &&
                   strlen(bg_reader_text(reader, 1)) == 2 * (bg_reader_line(reader) % 3)));
        }
        CHECK(rows == 39999);
        bg_reader_close(reader);
        fclose(file);
        bg_buffer_free(&text);
        bg_buffer_free(&bytes);
    }
}

TEST_MAIN(CASE(exact_text_is_shortest_and_reads_back), CASE(rounded_text_is_printfs),
          CASE(the_fast_parser_agrees_with_the_plain_one), CASE(only_whole_decimal_numbers_parse),
          CASE(streams_read_back_as_written), CASE(a_stream_cut_at_any_byte_is_refused),
          CASE(sheets_in_any_style_read_as_clean_ones), CASE(long_files_keep_their_line_numbers))
