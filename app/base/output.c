#include "app/base/output.h"

#include "app/base/inputs.h"
#include "app/base/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool output_fail_errno(GError **error)
{
    const int code = errno ? errno : EIO;
    return app_fail(error, APP_ERROR_INPUT, code == ENOSPC ? _("the disk is full: %s") : "%s",
                    g_strerror(code));
}

static bool name_failure(const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, _("cannot write %s: "), name);
    return false;
}

/* A device or a pipe, such as /dev/stdout, must be written to and not replaced. */
static bool is_special(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

/* Follows links, so that the file is replaced and the link kept. */
static char *final_path(const char *path)
{
    char resolved[PATH_MAX];
    return g_strdup(realpath(path, resolved) ? resolved : path);
}

bool output_would_replace(const char *path, const char *other)
{
    g_autofree char *first = final_path(path), *second = final_path(other);
    g_autofree char *a = g_canonicalize_filename(first, NULL),
                    *b = g_canonicalize_filename(second, NULL);
    return !is_special(path) && g_str_equal(a, b);
}

bool output_check_path(const char *path, GError **error)
{
    g_autofree char *target = final_path(path), *folder = g_path_get_dirname(target);
    if (!*path || g_file_test(path, G_FILE_TEST_IS_DIR))
        app_fail(error, APP_ERROR_INPUT, _("this names a folder, not a file"));
    else if (is_an_input(path))
        app_fail(error, APP_ERROR_USAGE,
                 _("it is an input, and would be lost; choose another name"));
    else if (!g_file_test(folder, G_FILE_TEST_IS_DIR))
        app_fail(error, APP_ERROR_INPUT, _("its folder does not exist"));
    else if ((access(path, W_OK) != 0 && errno != ENOENT) ||
             (!is_special(path) && access(folder, W_OK) != 0))
        output_fail_errno(error);
    else
        return true;
    return name_failure(path, error);
}

bool output_close(FILE *stream, GError **error)
{
    const bool written = !ferror(stream);
    return (fclose(stream) == 0 && written) || output_fail_errno(error);
}

static bool flush_to_disk(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool flushed = fsync(descriptor) == 0 || errno == EINVAL;
    return close(descriptor) == 0 && flushed;
}

static bool write_bytes(const char *path, const void *data, GError **error)
{
    size_t size = 0;
    const void *bytes = g_bytes_get_data((GBytes *)data, &size);
    FILE *stream = fopen(path, "wbe");
    if (!stream)
        return output_fail_errno(error);
    if (size)
        (void)fwrite(bytes, 1, size, stream);
    return output_close(stream, error);
}

static bool copy_to_special(const char *temporary, const char *path, GError **error)
{
    g_autoptr(GMappedFile) mapped = g_mapped_file_new(temporary, false, error);
    g_autoptr(GBytes) bytes = mapped ? g_mapped_file_get_bytes(mapped) : NULL;
    return bytes && write_bytes(path, bytes, error);
}

static bool move_into_place(const char *temporary, const char *path, GError **error)
{
    struct stat before;
    if (!flush_to_disk(temporary))
        return output_fail_errno(error);
    if (stat(path, &before) == 0)
        (void)chmod(temporary, before.st_mode & 0777);
    if (rename(temporary, path) != 0)
        return output_fail_errno(error);
    g_autofree char *folder = g_path_get_dirname(path);
    flush_to_disk(folder);
    return true;
}

bool output_write(const char *path, OutputWriter writer, const void *data, GError **error)
{
    if (!output_check_path(path, error))
        return false;
    const bool special = is_special(path);
    g_autofree char *target = final_path(path);
    g_autofree char *folder = special ? g_strdup(g_get_tmp_dir()) : g_path_get_dirname(target);
    if (!special)
        temporaries_remove_abandoned(folder);
    g_autofree char *temporary = temporary_new(folder, special ? 0600 : 0666);
    if (!temporary)
        return output_fail_errno(error) || name_failure(path, error);
    errno = 0;
    const bool written =
        writer(temporary, data, error) && (special ? copy_to_special(temporary, path, error)
                                                   : move_into_place(temporary, target, error));
    if (!written || special)
        g_unlink(temporary);
    return written || name_failure(path, error);
}

bool output_write_bytes(const char *path, const void *bytes, size_t size, GError **error)
{
    g_autoptr(GBytes) content = g_bytes_new_static(bytes, size);
    return output_write(path, write_bytes, content, error);
}

bool output_write_text(const char *path, const char *text, GError **error)
{
    return output_write_bytes(path, text, strlen(text), error);
}

void csv_append_text(GString *line, const char *text)
{
    const char first = text[strspn(text, " ")];
    const bool formula = first && strchr("=+-@\t\r", first);
    const bool quoted = formula || strpbrk(text, "\",;\t\r\n");
    g_string_append(line, formula ? "\"'" : quoted ? "\"" : "");
    for (; *text; text++) {
        if (*text == '"')
            g_string_append_c(line, '"');
        g_string_append_c(line, *text);
    }
    g_string_append(line, quoted ? "\"" : "");
}
