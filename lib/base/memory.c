#include "base/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20, WORTH_CHECKING = 256 << 20 };
static const double MIB = 1048576;

/* The number after `label` at the start of a line; `otherwise` if there is none. */
static double number_in_file(const char *path, const char *label, double otherwise)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return otherwise;
    char line[256];
    double value = otherwise;
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        char *start = line + strlen(label);
        char *end = NULL;
        double number = strtod(start, &end);
        if (end != start)
            value = number;
        break;
    }
    fclose(file);
    return value;
}

/* Batch systems put the limit on an ancestor of the process's own cgroup. */
static double cgroup_limit(void)
{
    char line[512] = "0::";
    FILE *file = fopen("/proc/self/cgroup", "r");
    if (file) {
        while (fgets(line, sizeof line, file) && strncmp(line, "0::", 3) != 0)
            memcpy(line, "0::", sizeof "0::");
        fclose(file);
    }
    char *group = line + 3;
    group[strcspn(group, "\n")] = '\0';
    double limit = INFINITY;
    for (;;) {
        char path[sizeof line + 32];
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
        limit = fmin(limit, number_in_file(path, "", INFINITY));
        char *slash = strrchr(group, '/');
        if (!slash)
            return limit;
        *slash = '\0';
    }
}

static double room_under(rlim_t limit, const char *usage)
{
    if (limit == RLIM_INFINITY)
        return INFINITY;
    return (double)limit - 1024 * number_in_file("/proc/self/status", usage, 0);
}

double bg_memory_available(void)
{
    double bytes = 1024 * number_in_file("/proc/meminfo", "MemAvailable:", INFINITY);
    bytes = fmin(bytes, cgroup_limit() - 1024 * number_in_file("/proc/self/status", "VmRSS:", 0));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0)
        bytes = fmin(bytes, room_under(limit.rlim_cur, "VmSize:"));
    if (getrlimit(RLIMIT_DATA, &limit) == 0)
        bytes = fmin(bytes, room_under(limit.rlim_cur, "VmData:"));
    return fmax(bytes, 0);
}

bg_status bg_memory_check(double bytes, const char *what, bg_error *err)
{
    double available = bg_memory_available();
    if (bytes > available)
        return BG_FAIL(err, "not enough memory: %s needs %.0f MiB, and %.0f MiB can be had", what,
                       ceil(bytes / MIB), floor(available / MIB));
    return BG_OK;
}

static bg_status check_request(size_t count, size_t size, bg_error *err)
{
    double bytes = (double)count * (double)size;
    if (bytes >= (double)PTRDIFF_MAX)
        return BG_FAIL(err, "not enough memory for %.3g bytes", bytes);
    return bytes < WORTH_CHECKING ? BG_OK : bg_memory_check(bytes, "the next step", err);
}

static bg_status out_of_memory(size_t bytes, bg_error *err)
{
    return BG_FAIL(err, "not enough memory: %.0f MiB more cannot be had",
                   ceil((double)bytes / MIB));
}

void *bg_alloc(size_t count, size_t size, bg_error *err)
{
    if (check_request(count, size, err) != BG_OK)
        return NULL;
    size_t bytes = count * size;
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
    void *memory = NULL;
    /* Whole cache lines, so that two threads' blocks never share one. */
    if (posix_memalign(&memory, alignment, (bytes / CACHE_LINE + 1) * CACHE_LINE) != 0) {
        out_of_memory(bytes, err);
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE)
        madvise(memory, bytes, MADV_HUGEPAGE); /* a hint: fewer TLB misses where it is taken */
#endif
    return memset(memory, 0, bytes);
}

bg_status bg_reserve(void *array, size_t *capacity, size_t count, size_t size, bg_error *err)
{
    if (count <= *capacity)
        return BG_OK;
    size_t wanted = *capacity + *capacity / 2 + 16;
    if (wanted < count)
        wanted = count;
    BG_TRY(check_request(wanted - *capacity, size, err));
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = realloc(items, wanted * size);
    if (!items)
        return out_of_memory((wanted - *capacity) * size, err);
    memcpy(array, &items, sizeof items);
    *capacity = wanted;
    return BG_OK;
}
