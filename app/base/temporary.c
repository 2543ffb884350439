#include "app/base/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    /* A writer that cannot be asked, as on another computer, is given up after this silence. */
    LONGEST_PAUSE_SECONDS = 3600
};

/* Names the processes whose numbers mean the same as ours. A container has numbers of its own. */
static guint process_space(void)
{
    g_autofree char *space = g_file_read_link("/proc/self/ns/pid", NULL),
                    *place = g_strconcat(g_get_host_name(), space, NULL);
    return g_str_hash(place);
}

char *temporary_new(const char *folder, int mode)
{
    g_autofree char *path =
        g_strdup_printf("%s/.pdncg-%08x-%d-XXXXXX", folder, process_space(), getpid());
    const int descriptor = g_mkstemp_full(path, O_WRONLY | O_CLOEXEC, mode);
    return descriptor >= 0 && close(descriptor) == 0 ? g_steal_pointer(&path) : NULL;
}

/* Release 1.1 did not name the writer, and libzip adds an ending of its own. */
static bool is_abandoned(const char *path, const char *name)
{
    if (!g_str_has_prefix(name, ".pdncg-") ||
        !g_regex_match_simple("^\\.pdncg-([0-9a-f]{8}-[0-9]{1,9}-)?[A-Z0-9]{6}(\\.\\w{6})?$", name,
                              G_REGEX_RAW, 0))
        return false;
    g_autofree char *ours = g_strdup_printf(".pdncg-%08x-", process_space());
    if (g_str_has_prefix(name, ours))
        return kill((pid_t)strtol(name + strlen(ours), NULL, 10), 0) != 0 && errno == ESRCH;
    GStatBuf status;
    return g_lstat(path, &status) == 0 && time(NULL) - status.st_mtime > LONGEST_PAUSE_SECONDS;
}

static bool is_first_visit(const char *folder)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static GHashTable *visited;
    pthread_mutex_lock(&lock);
    if (!visited)
        visited = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const bool is_new = g_hash_table_add(visited, g_canonicalize_filename(folder, NULL));
    pthread_mutex_unlock(&lock);
    return is_new;
}

void temporaries_remove_abandoned(const char *folder)
{
    g_autoptr(GDir) listing = is_first_visit(folder) ? g_dir_open(folder, 0, NULL) : NULL;
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (is_abandoned(path, name))
            g_unlink(path);
    }
}
