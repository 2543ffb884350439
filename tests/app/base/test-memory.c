#include "app/base/memory.h"
#include "tests/app/support/helpers.h"

#include <string.h>

static void put_text(const char *root, const char *name, const char *text)
{
    g_autofree char *path = g_build_filename(root, name, NULL), *folder = g_path_get_dirname(path);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0777), ==, 0);
    put_file(path, text, strlen(text));
}

/* As under Slurm: the job has the limit, and our own group none. */
static void test_version_2(void)
{
    put_text("two", "proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n");
    put_text("two", "proc/self/cgroup", "0::/job/step\n");
    put_text("two", "sys/fs/cgroup/job/step/memory.max", "max\n");
    g_assert_cmpfloat(memory_available("two"), ==, 8000 * 1024);
    put_text("two", "sys/fs/cgroup/job/memory.max", "5000\n");
    put_text("two", "sys/fs/cgroup/job/memory.current", "3000\n");
    put_text("two", "sys/fs/cgroup/job/memory.stat", "anon 7\ninactive_file 200\nactive_file 30\n");
    g_assert_cmpfloat(memory_available("two"), ==, 2230);
}

/* As in a container, which sees its own group as the top one. */
static void test_version_1(void)
{
    put_text("one", "proc/self/cgroup", "5:devices:/\n4:memory:/docker/abc\n0::/\n");
    put_text("one", "sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
    put_text("one", "sys/fs/cgroup/memory/memory.usage_in_bytes", "4000\n");
    put_text("one", "sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_inactive_file 500\n");
    g_assert_cmpfloat(memory_available("one"), ==, 1500);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/memory/control-groups-2", test_version_2);
    g_test_add_func("/memory/control-groups-1", test_version_1);
    return run_in_scratch_folder();
}
