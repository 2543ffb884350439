#include "app/document/recovery.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/file.h>
#include <unistd.h>

static const char LABEL_KEY[] = "recovery-label";

static char *recovery_folder(void)
{
    return g_build_filename(g_get_user_state_dir(), "pdncg-workbench", NULL);
}

/* Where the file system has no locks, the file names its owner. One on another computer is taken to
 * be alive. */
static bool take_lock(int lock)
{
    const bool is_locked = flock(lock, LOCK_EX | LOCK_NB) == 0;
    if (!is_locked && errno == EWOULDBLOCK)
        return false;
    char owner[320] = "", *host = NULL;
    if (!is_locked && pread(lock, owner, sizeof owner - 1, 0) > 0) {
        const pid_t process = (pid_t)strtol(owner, &host, 10);
        if (!g_str_equal(g_strstrip(host), g_get_host_name()) || kill(process, 0) == 0)
            return false;
    }
    return is_locked ||
           (ftruncate(lock, 0) == 0 && dprintf(lock, "%d %s\n", getpid(), g_get_host_name()) > 0);
}

static Recovery *claim(const char *lock_path)
{
    const int lock = g_open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock < 0)
        return NULL;
    if (!take_lock(lock)) {
        close(lock);
        return NULL;
    }
    Recovery *recovery = g_new(Recovery, 1);
    *recovery = (Recovery){g_strconcat(lock_path, ".pdncg", NULL),
                           g_strconcat(lock_path, ".points", NULL), g_strdup(lock_path), lock};
    return recovery;
}

Recovery *recovery_new(GError **error)
{
    g_autofree char *folder = recovery_folder();
    g_autofree char *id = g_uuid_string_random();
    g_autofree char *lock_path = g_strdup_printf("%s/%s.unsaved", folder, id);
    Recovery *recovery = g_mkdir_with_parents(folder, 0700) == 0 ? claim(lock_path) : NULL;
    if (!recovery)
        app_fail(error, APP_ERROR_INPUT, "%s: %s", folder, g_strerror(errno));
    return recovery;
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
        recovery_write_copy(recovery, NULL, NULL);
        g_unlink(recovery->lock_path);
    }
    close(recovery->lock);
    g_free(recovery->path);
    g_free(recovery->points_folder);
    g_free(recovery->lock_path);
    g_free(recovery);
}

bool recovery_write_copy(const Recovery *recovery, const Project *project, GError **error)
{
    if (!project)
        g_unlink(recovery->path);
    else if (!project_save(project, recovery->path, false, error))
        return false;
    g_autoptr(GDir) points = g_dir_open(recovery->points_folder, 0, NULL);
    for (const char *name; points && (name = g_dir_read_name(points));) {
        g_autofree char *path = g_build_filename(recovery->points_folder, name, NULL);
        g_unlink(path);
    }
    g_rmdir(recovery->points_folder);
    return true;
}

static char *point_path(const Recovery *recovery, const char *label, size_t turn)
{
    return g_strdup_printf("%s/%s-%zu.run", recovery->points_folder, label, turn);
}

bool recovery_write_point(const Recovery *recovery, const char *label, size_t turn, const Run *run,
                          bool with_problem, GError **error)
{
    g_autofree char *path = point_path(recovery, label, turn);
    g_mkdir(recovery->points_folder, 0700);
    return run_save(run, with_problem, path, error);
}

char *recovery_label(Project *project)
{
    char *label = g_uuid_string_random();
    g_hash_table_insert(project->view, g_strdup(LABEL_KEY), g_strdup(label));
    return label;
}

Project *recovery_load(const Recovery *recovery, GCancellable *cancellable, GError **error)
{
    g_autoptr(Project) project = project_load(recovery->path, cancellable, error);
    const char *label = project ? g_hash_table_lookup(project->view, LABEL_KEY) : NULL;
    const ProjectSweep *sweep =
        label && project->sweeps->len > 0 ? project->sweeps->pdata[0] : NULL;
    for (size_t turn = 1; sweep && turn < sweep_points(&sweep->sweep); turn++) {
        const Run *before = sweep->runs[sweep_point_at_turn(&sweep->sweep, turn - 1)];
        Run **run = &sweep->runs[sweep_point_at_turn(&sweep->sweep, turn)];
        g_autofree char *path = point_path(recovery, label, turn);
        if (before && !*run && g_file_test(path, G_FILE_TEST_EXISTS))
            *run = run_load(path, before->problem, NULL);
    }
    return g_steal_pointer(&project);
}
