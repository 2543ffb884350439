/* The fuzz targets on their seeds, and on a fixed series of mutations of them. */
#include "tests/fuzz/targets.h"

enum {
    MUTANTS = 1500
};

static void mutate(GRand *random, GByteArray *bytes)
{
    static const uint8_t telling[] = "0019-,.;\n\"(){}e \xff\x80";
    const guint at = (guint)g_rand_int_range(random, 0, (gint32)bytes->len);
    const int kind = g_rand_int_range(random, 0, 8);
    if (kind == 0)
        g_byte_array_set_size(bytes, at + 1);
    else if (kind == 1 && bytes->len > 1)
        g_byte_array_remove_index(bytes, at);
    else if (kind < 5)
        bytes->data[at] = telling[g_rand_int_range(random, 0, sizeof telling)];
    else
        bytes->data[at] ^= (uint8_t)(1 << g_rand_int_range(random, 0, 8));
}

static void test_target(const void *data)
{
    const FuzzTarget *target = data;
    g_autoptr(GPtrArray) seeds = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    target->add_seeds(seeds);
    g_assert(seeds->len > 0);
    for (guint i = 0; i < seeds->len; i++)
        g_assert_true(target->run(g_bytes_get_data(seeds->pdata[i], NULL),
                                  g_bytes_get_size(seeds->pdata[i])));
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    int accepted = 0;
    for (guint i = 0; i < MUTANTS; i++) {
        g_autoptr(GByteArray) bytes =
            g_bytes_unref_to_array(g_bytes_ref(seeds->pdata[i % seeds->len]));
        for (guint k = 0; k <= i % 3; k++)
            mutate(random, bytes);
        g_autofree uint8_t *exact = g_memdup2(bytes->data, bytes->len);
        accepted += target->run(exact, bytes->len);
    }
    g_assert_cmpint(accepted, >, 0);
    g_assert_cmpint(accepted, <, MUTANTS);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; fuzz_target_at(i); i++) {
        g_autofree char *path = g_strconcat("/mutations/", fuzz_target_at(i)->name, NULL);
        g_test_add_data_func(path, fuzz_target_at(i), test_target);
    }
    return g_test_run();
}
