/* libFuzzer's entry points. FUZZ_TARGET names the target, and its seeds are put in FUZZ_CORPUS. */
#include "tests/fuzz/targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const FuzzTarget *target;

int LLVMFuzzerInitialize(G_GNUC_UNUSED int *argc, G_GNUC_UNUSED char ***argv)
{
    for (size_t i = 0; fuzz_target_at(i); i++)
        if (g_strcmp0(fuzz_target_at(i)->name, g_getenv("FUZZ_TARGET")) == 0)
            target = fuzz_target_at(i);
    if (!target)
        g_error("FUZZ_TARGET names no target");
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    g_autoptr(GPtrArray) seeds = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    target->add_seeds(seeds);
    for (guint i = 0; g_getenv("FUZZ_CORPUS") && i < seeds->len; i++) {
        g_autofree char *path = g_strdup_printf("%s/seed-%u", g_getenv("FUZZ_CORPUS"), i);
        g_file_set_contents(path, g_bytes_get_data(seeds->pdata[i], NULL),
                            (gssize)g_bytes_get_size(seeds->pdata[i]), NULL);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size > 0)
        target->run(bytes, size);
    return 0;
}
