#include "app/base/memory.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

static const double MEBIBYTE = 1 << 20;
/* Smaller amounts are taken unasked, so some room is always left for them. */
static const double LEAST_CHECKED = 2 * MEBIBYTE, RESERVE = 16 * MEBIBYTE;

/* The two versions of control groups. Slurm, systemd and containers set their limits there. */
static const struct {
    const char *listed_as, *folder, *limit, *usage, *cache[2];
} GROUPS[] = {
    {"0::",
     "sys/fs/cgroup",
     "memory.max",
     "memory.current",
     {"\nactive_file ", "\ninactive_file "}},
    {":memory:",
     "sys/fs/cgroup/memory",
     "memory.limit_in_bytes",
     "memory.usage_in_bytes",
     {"\ntotal_active_file ", "\ntotal_inactive_file "}},
};

static char *text_of(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? text : g_strdup("");
}

static double number_after(const char *folder, const char *name, const char *key, double fallback)
{
    g_autofree char *text = text_of(folder, name);
    const char *found = strstr(text, key), *start = found ? found + strlen(key) : "";
    char *end = NULL;
    const double number = g_ascii_strtod(start, &end);
    return end > start ? number : fallback;
}

/* A group's usage counts the files that it has cached, which would give way. */
static double left_in_group(const char *folder, size_t version)
{
    const double unlimited = 0x1p62;
    double left = number_after(folder, GROUPS[version].limit, "", unlimited);
    if (left >= unlimited)
        return INFINITY;
    for (size_t i = 0; i < G_N_ELEMENTS(GROUPS->cache); i++)
        left += number_after(folder, "memory.stat", GROUPS[version].cache[i], 0);
    return left - number_after(folder, GROUPS[version].usage, "", 0);
}

/* The limit may be on any group above ours, and a container sees its own as the top one. */
static double left_in_groups(const char *root, size_t version)
{
    g_autofree char *list = text_of(root, "proc/self/cgroup");
    char *group = strstr(list, GROUPS[version].listed_as);
    double least = INFINITY;
    if (!group)
        return least;
    group += strlen(GROUPS[version].listed_as);
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        *end = 0;
        g_autofree char *folder = g_build_filename(root, GROUPS[version].folder, group, NULL);
        least = fmin(least, left_in_group(folder, version));
    }
    return least;
}

static double left_by_limit(const char *root, int resource, const char *key)
{
    struct rlimit cap;
    return getrlimit(resource, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY
               ? INFINITY
               : (double)cap.rlim_cur - 1024 * number_after(root, "proc/self/status", key, 0);
}

double memory_available(const char *root)
{
    double least = fmin(1024 * number_after(root, "proc/meminfo", "MemAvailable:", 0x1p52),
                        fmin(left_by_limit(root, RLIMIT_AS, "VmSize:"),
                             left_by_limit(root, RLIMIT_DATA, "VmData:")));
    for (size_t version = 0; version < G_N_ELEMENTS(GROUPS); version++)
        least = fmin(least, left_in_groups(root, version));
    return fmax(least, 0);
}

bool app_check_memory(double bytes, const char *what, GError **error)
{
    if (bytes < LEAST_CHECKED)
        return true;
    const double available = fmax(memory_available("/") - RESERVE, 0);
    return bytes <= available ||
           app_fail(error, APP_ERROR_LIMIT,
                    _("%s needs about %.0f MiB of memory, and %.0f MiB is available"), what,
                    ceil(bytes / MEBIBYTE), floor(available / MEBIBYTE));
}

void *allocate(size_t count, size_t size, const char *what, GError **error)
{
    if (!app_check_memory((double)count * (double)size, what, error))
        return NULL;
    void *memory = g_try_malloc0_n(MAX(count, 1), size);
    if (!memory)
        app_fail(error, APP_ERROR_LIMIT, _("there is not enough memory for %s"), what);
    return memory;
}
