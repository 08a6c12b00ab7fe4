#include "lattice/lists.h"

#include "base/memory.h"
#include "sites/system.h"

#include <stdlib.h>
#include <string.h>

/* A flip adds at most five sites to a list. */
static size_t headroom(size_t flips)
{
    return 5 * flips;
}

/* A quarter to spare: a list grows by a fortieth of the lattice before all must be shifted. */
static size_t arena_length(size_t sites, size_t flips)
{
    return sites + sites / 4 + 2 * headroom(flips) * BG_CLASSES;
}

double bg_lists_bytes(size_t size, size_t flips)
{
    return 5 * (double)(size * size) + 4 * (double)arena_length(size * size, flips);
}

bg_status bg_lists_create(bg_lists *lists, size_t size, size_t flips, bg_error *err)
{
    size_t sites = size * size;
    *lists = (bg_lists){.size = (uint32_t)size, .sites = (uint32_t)sites};
    lists->headroom = (uint32_t)headroom(flips);
    lists->begin[BG_CLASSES] = (uint32_t)arena_length(sites, flips);
    lists->state = bg_alloc(sites, sizeof *lists->state, err);
    lists->place = bg_alloc(sites, sizeof *lists->place, err);
    lists->arena = bg_alloc(lists->begin[BG_CLASSES], sizeof *lists->arena, err);
    return lists->state && lists->place && lists->arena ? BG_OK : BG_FAILURE;
}

void bg_lists_free(bg_lists *lists)
{
    free(lists->state);
    free(lists->place);
    free(lists->arena);
}

/* Where lists of these lengths begin, with equal room after each. */
static void lay_out(const bg_lists *lists, const uint32_t *count, uint32_t *begin)
{
    uint32_t room = (lists->begin[BG_CLASSES] - lists->sites) / BG_CLASSES;
    begin[0] = 0;
    for (size_t c = 1; c < BG_CLASSES; c++)
        begin[c] = begin[c - 1] + count[c - 1] + room;
}

static uint8_t class_of(uint8_t site, uint8_t left, uint8_t right, uint8_t above, uint8_t below)
{
    return (uint8_t)((site & 1) + 2 * ((left & 1) + (right & 1) + (above & 1) + (below & 1)));
}

static void classify_row(uint8_t *restrict state, const uint8_t *row, const uint8_t *above,
                         const uint8_t *below, size_t size)
{
    size_t last = size - 1;
    for (size_t x = 1; x < last; x++)
        state[x] = class_of(row[x], row[x - 1], row[x + 1], above[x], below[x]);
    state[0] = class_of(row[0], row[last], row[1], above[0], below[0]) | BG_ON_EDGE;
    state[last] = class_of(row[last], row[last - 1], row[0], above[last], below[last]) | BG_ON_EDGE;
}

static void classify(bg_lists *lists, const uint8_t *flags)
{
    size_t size = lists->size, last_row = lists->sites - size;
    for (size_t at = 0; at <= last_row; at += size)
        classify_row(lists->state + at, flags + at, flags + (at ? at - size : last_row),
                     flags + (at < last_row ? at + size : 0), size);
    for (size_t x = 0; x < size; x++) {
        lists->state[x] |= BG_ON_EDGE;
        lists->state[last_row + x] |= BG_ON_EDGE;
    }
}

/* The number of sites from `site` on that are in its class; most lattices have long stretches. */
static uint32_t stretch(const uint8_t *state, uint32_t site, uint32_t sites)
{
    const uint64_t each = 0x0101010101010101;
    unsigned c = state[site] & BG_CLASS_MASK;
    uint32_t end = site + 1;
    for (uint64_t eight; end + 8 <= sites; end += 8) {
        memcpy(&eight, state + end, sizeof eight);
        if ((eight & each * BG_CLASS_MASK) != each * c)
            break;
    }
    while (end < sites && (state[end] & BG_CLASS_MASK) == c)
        end++;
    return end - site;
}

void bg_lists_fill(bg_lists *lists, const uint8_t *flags)
{
    const uint8_t *state = lists->state;
    uint32_t *place = lists->place, *arena = lists->arena;
    uint32_t sites = lists->sites, count[BG_CLASSES] = {0};
    classify(lists, flags == state ? memcpy(place, flags, sites) : flags);
    for (uint32_t site = 0, length; site < sites; site += length) {
        length = stretch(state, site, sites);
        count[state[site] & BG_CLASS_MASK] += length;
    }
    lay_out(lists, count, lists->begin);
    memcpy(lists->end, lists->begin, sizeof lists->end);
    for (uint32_t site = 0, length; site < sites; site += length) {
        length = stretch(state, site, sites);
        uint32_t *end = &lists->end[state[site] & BG_CLASS_MASK];
        size_t first = *end;
        *end += length;
        for (size_t k = 0; k < length; k++) {
            arena[first + k] = site + (uint32_t)k;
            place[site + k] = (uint32_t)(first + k);
        }
    }
}

static void shift(bg_lists *lists, size_t c, uint32_t begin)
{
    uint32_t count = bg_lists_count(lists, c);
    memmove(lists->arena + begin, lists->arena + lists->begin[c], count * sizeof *lists->arena);
    lists->begin[c] = begin;
    lists->end[c] = begin + count;
    for (uint32_t k = begin; k < begin + count; k++)
        lists->place[lists->arena[k]] = k;
}

void bg_lists_make_room(bg_lists *lists)
{
    uint32_t count[BG_CLASSES], begin[BG_CLASSES];
    bool tight = false;
    for (size_t c = 0; c < BG_CLASSES; c++) {
        count[c] = bg_lists_count(lists, c);
        tight |= lists->begin[c + 1] - lists->end[c] < lists->headroom;
    }
    if (!tight)
        return;
    lay_out(lists, count, begin);
    /* In this order no list overwrites one that has yet to move. */
    for (size_t c = 0; c < BG_CLASSES; c++)
        if (begin[c] < lists->begin[c])
            shift(lists, c, begin[c]);
    for (size_t c = BG_CLASSES; c-- > 0;)
        if (begin[c] > lists->begin[c])
            shift(lists, c, begin[c]);
}

size_t bg_lists_bonds(const bg_lists *lists)
{
    size_t bonds = 0;
    for (size_t c = BG_CLOSED; c < BG_CLASSES; c += 2)
        bonds += bg_lists_count(lists, c);
    return bonds;
}

/* Loaded lists must hold every site once, and in the class that the closed ones give it. */
static bool restore(bg_lists *lists)
{
    enum { SEEN = 2 };
    uint8_t *flags = memset(lists->place, 0, lists->sites);
    for (size_t c = 0; c < BG_CLASSES; c++)
        for (uint32_t k = lists->begin[c]; k < lists->end[c]; k++) {
            if (lists->arena[k] >= lists->sites || flags[lists->arena[k]])
                return false;
            flags[lists->arena[k]] = (uint8_t)(SEEN | (c & BG_CLOSED));
        }
    classify(lists, flags);
    for (size_t c = 0; c < BG_CLASSES; c++)
        for (uint32_t k = lists->begin[c]; k < lists->end[c]; k++) {
            if ((lists->state[lists->arena[k]] & BG_CLASS_MASK) != c)
                return false;
            lists->place[lists->arena[k]] = k;
        }
    return true;
}

void bg_lists_archive(bg_lists *lists, bg_archive *archive)
{
    uint32_t count[BG_CLASSES];
    uint64_t sum = 0;
    for (size_t c = 0; c < BG_CLASSES; c++) {
        count[c] = bg_lists_count(lists, c);
        BG_ARCHIVE(archive, count[c]);
        sum += count[c];
    }
    if (!bg_archive_require(archive, sum == lists->sites))
        return;
    if (archive->loading)
        lay_out(lists, count, lists->begin);
    for (size_t c = 0; c < BG_CLASSES; c++) {
        lists->end[c] = lists->begin[c] + count[c];
        bg_archive_bytes(archive, lists->arena + lists->begin[c], count[c] * sizeof *lists->arena);
    }
    if (archive->loading)
        bg_archive_require(archive, restore(lists));
}
