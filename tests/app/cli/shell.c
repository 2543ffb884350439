#include "tests/app/cli/shell.h"

#include "app/formats/npy.h"
#include "app/problem/set.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    HEIGHT = 12,
    WIDTH = 16
};

int run_command_tests(void)
{
    g_autofree char *path =
        g_strconcat(g_getenv("G_TEST_BUILDDIR"), "/app/cli:", g_getenv("PATH"), NULL);
    g_setenv("PATH", path, true);
    g_setenv("SHARED", shared_file(""), true);
    return run_in_scratch_folder();
}

static void write_inputs(void)
{
    double *scene = g_new(double, (size_t)HEIGHT *WIDTH);
    for (int i = 0; i < HEIGHT * WIDTH; i++)
        scene[i] = 0.1 + 0.5 * (i % WIDTH > 4) + 0.3 * (i / WIDTH > 7);
    g_autoptr(Source) source = source_from_original("scene", scene, HEIGHT, WIDTH, false);
    g_autoptr(Problem) problem = must_sample(source, "ratio=0.5 noise-psnr=30");
    const NpyView view = problem_view(problem, scene);
    g_assert_true(npy_write("scene.npy", &view, NULL) && set_write("set.npz", problem, NULL));
}

static void run_in_own_folder(const void *test)
{
    char folder[] = "\"Ü\" $x-XXXXXX";
    g_assert_true(g_mkdtemp(folder) && g_chdir(folder) == 0);
    write_inputs();
    ((void (*)(void))test)();
    g_assert_cmpint(g_chdir(".."), ==, 0);
}

void add_command_test(const char *path, void (*test)(void))
{
    g_test_add_data_func(path, (const void *)test, run_in_own_folder);
}

void expect(int status, const char *words, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *script = g_strconcat("exec 2>&1; ", line, NULL), *output = NULL;
    const char *argv[] = {"/bin/sh", "-c", script, NULL};
    int ending = 0;
    g_assert_true(g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output,
                               NULL, &ending, NULL));
    /* A sanitizer's status is that of bad input. */
    if (!WIFEXITED(ending) || WEXITSTATUS(ending) != status || !strstr(output, words) ||
        strstr(output, "Sanitizer") || strstr(output, "runtime error"))
        g_error("%s\nshould end with %d and print “%s”, but ended with %d and printed:\n%s", line,
                status, words, WEXITSTATUS(ending), output);
}

int signal_after(const char *words, int signal_number, const char *arguments)
{
    const int screen = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    g_assert_true(screen >= 0 && unlockpt(screen) == 0);
    const int terminal = open(ptsname(screen), O_WRONLY | O_NOCTTY | O_CLOEXEC);
    g_autofree char *line = g_strconcat("pdncg ", arguments, NULL);
    g_auto(GStrv) argv = g_strsplit(line, " ", -1);
    GPid child = 0;
    g_assert_true(g_spawn_async_with_fds(NULL, argv, NULL,
                                         G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL,
                                         NULL, &child, -1, -1, terminal, NULL));
    close(terminal);
    g_autoptr(GString) shown = g_string_new(NULL);
    bool signalled = false;
    char piece[256];
    for (ssize_t count; (count = read(screen, piece, sizeof piece)) > 0;) {
        g_string_append_len(shown, piece, count);
        if (!signalled && strstr(shown->str, words))
            signalled = kill(child, signal_number) == 0;
    }
    close(screen);
    if (!signalled)
        g_error("%s\nshould print “%s”, but printed:\n%s", line, words, shown->str);
    int ending = 0;
    g_assert_cmpint(waitpid(child, &ending, 0), ==, child);
    return ending;
}

JsonObject *read_report(const char *path)
{
    g_autoptr(JsonParser) parser = json_parser_new();
    g_assert_true(json_parser_load_from_file(parser, path, NULL));
    return json_node_dup_object(json_parser_get_root(parser));
}

double distance_between(const char *path, const char *other)
{
    g_autoptr(DataFile) first = must_read(path), second = must_read(other);
    const Array *a = first->arrays->pdata[0], *b = second->arrays->pdata[0];
    g_assert_true(a->rank == b->rank && memcmp(a->dims, b->dims, a->rank * sizeof *a->dims) == 0);
    double difference = 0, norm = 0;
    for (size_t i = 0; i < array_count(a); i++) {
        difference = hypot(difference, array_get(a, i) - array_get(b, i));
        norm = hypot(norm, array_get(b, i));
    }
    return difference == 0 ? 0 : difference / norm;
}
