#include "app/document/recovery.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

static char *recovery_folder(void)
{
    return g_build_filename(g_get_user_state_dir(), "pdncg-workbench", NULL);
}

static Recovery *claim(const char *lock_path)
{
    const int lock = g_open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock < 0)
        return NULL;
    if (flock(lock, LOCK_EX | LOCK_NB) != 0) {
        close(lock);
        return NULL;
    }
    Recovery *recovery = g_new(Recovery, 1);
    *recovery = (Recovery){g_strconcat(lock_path, ".pdncg", NULL), g_strdup(lock_path), lock};
    return recovery;
}

Recovery *recovery_new(void)
{
    g_autofree char *folder = recovery_folder();
    g_autofree char *id = g_uuid_string_random();
    g_autofree char *lock_path = g_strdup_printf("%s/%s.unsaved", folder, id);
    return g_mkdir_with_parents(folder, 0700) == 0 ? claim(lock_path) : NULL;
}

Recovery *recovery_find_orphan(void)
{
    g_autofree char *folder = recovery_folder();
    g_autoptr(GDir) directory = g_dir_open(folder, 0, NULL);
    Recovery *newest = NULL;
    time_t newest_time = 0;
    for (const char *name; directory && (name = g_dir_read_name(directory));) {
        g_autofree char *lock_path = g_build_filename(folder, name, NULL);
        Recovery *orphan = g_str_has_suffix(name, ".unsaved") ? claim(lock_path) : NULL;
        GStatBuf status;
        if (!orphan)
            continue;
        const bool has_copy = g_stat(orphan->path, &status) == 0;
        if (!has_copy || status.st_mtime < newest_time) {
            recovery_free(orphan, has_copy);
            continue;
        }
        if (newest)
            recovery_free(newest, true);
        newest = orphan;
        newest_time = status.st_mtime;
    }
    return newest;
}

void recovery_free(Recovery *recovery, bool keep)
{
    if (!keep) {
        g_unlink(recovery->path);
        g_unlink(recovery->lock_path);
    }
    close(recovery->lock);
    g_free(recovery->path);
    g_free(recovery->lock_path);
    g_free(recovery);
}
