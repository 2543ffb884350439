/* Valid inputs to mutate, most of them from the tests' fixtures. */
#include "app/import/import.h"
#include "tests/fuzz/targets.h"

#include <string.h>
#include <zip.h>

static char *fixture(const char *name)
{
    return g_build_filename(g_getenv("G_TEST_SRCDIR"), "tests/app/support/fixtures", name, NULL);
}

static void add_path(GPtrArray *seeds, const char *path)
{
    char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    g_ptr_array_add(seeds, g_bytes_new_take(bytes, size));
}

static void add_file(GPtrArray *seeds, const char *name)
{
    g_autofree char *path = fixture(name);
    add_path(seeds, path);
}

/* From "name=value …" to a line for each import flag, in the order of their table. */
static void append_flags(GString *text, const char *flags)
{
    g_auto(GStrv) given = g_strsplit(flags, " ", -1);
    for (size_t i = 0; *flags && import_flag_at(i); i++) {
        g_autofree char *start = g_strconcat(import_flag_at(i)->name, "=", NULL);
        for (char **flag = given; *flag; flag++)
            if (g_str_has_prefix(*flag, start))
                g_string_append(text, *flag + strlen(start));
        g_string_append_c(text, '\n');
    }
}

/* One seed of all the entries, or without `flags` one seed for each. */
static void add_entries(GPtrArray *seeds, const char *name, const char *flags)
{
    g_autofree char *path = fixture(name);
    zip_t *archive = zip_open(path, ZIP_RDONLY, NULL);
    g_assert_nonnull(archive);
    g_autoptr(GString) joined = g_string_new(ENTRY_SEPARATOR "flags\n");
    append_flags(joined, flags ? flags : "");
    zip_stat_t status;
    for (zip_uint64_t i = 0; zip_stat_index(archive, i, 0, &status) == 0; i++) {
        g_autofree char *content = g_malloc(status.size);
        zip_file_t *entry = zip_fopen_index(archive, i, 0);
        g_assert_cmpint(zip_fread(entry, content, status.size), ==, status.size);
        zip_fclose(entry);
        const int length =
            (int)strlen(status.name) - (g_str_has_suffix(status.name, ".npy") ? 4 : 0);
        g_string_append_printf(joined, ENTRY_SEPARATOR "%.*s\n", length, status.name);
        g_string_append_len(joined, content, (gssize)status.size);
        if (!flags)
            g_ptr_array_add(seeds, g_bytes_new(content, status.size));
    }
    if (flags)
        g_ptr_array_add(seeds, g_bytes_new(joined->str, joined->len));
    zip_discard(archive);
}

void add_npy_seeds(GPtrArray *seeds)
{
    add_entries(seeds, "types.npz", NULL);
}

void add_text_seeds(GPtrArray *seeds)
{
    static const char *const texts[] = {
        "1.5\n-2e3\nnan\n",
        "Title;\r\n;\r\nNr;U (\xb5V)\r\n1;1.048,5\r\n2;3,25\r\n3;4\r\n4;5\r\n5;6\r\n",
        "# c\nt,a,b\n0,\"1,234.5\",2\n1,3,4\n2,5,6\n3,1,1\n4,1,1\n5,1,1\n6,1,1\nTotal,9\n",
        ("\xef\xbb\xbf"
         "2024-01-01 10:00\t\xe2\x88\x92"
         "1\r2024-01-01 10:01\t1D2\r"),
        "0 1 2 3\n[1 0 true 1]\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_ptr_array_add(seeds, g_bytes_new(texts[i], strlen(texts[i])));
    static const char wide[] = "\xff\xfe"
                               "1\0,\0"
                               "5\0\n\0"
                               "2\0\n\0";
    g_ptr_array_add(seeds, g_bytes_new(wide, sizeof wide - 1));
}

#define ADD_LITERAL(seeds, text) g_ptr_array_add(seeds, g_bytes_new(text, sizeof(text) - 1))

void add_outline_seeds(GPtrArray *seeds)
{
    add_file(seeds, "version4.mat");
    add_file(seeds, "struct.mat");
    add_file(seeds, "version6.mat");
    ADD_LITERAL(seeds, "MM\0*\0\0\0\10\0\1\1\22\0\3\0\0\0\1\0\6\0\0");
}

void add_cfl_seeds(GPtrArray *seeds)
{
    ADD_LITERAL(seeds,
                "# Dimensions\n2 1 1 2\n# Command\nones\n\0realimagrealimagrealimagrealimag");
    ADD_LITERAL(seeds, "# Dimensions\r\n1 1 1 1 1 1 1 1 1 1 1 1 1 2 1 1 \r\n\0realimagrealimag");
}

void add_netpbm_seeds(GPtrArray *seeds)
{
    ADD_LITERAL(seeds, "P5\n# remark\n2 1\n4095\n\1\2\3\4P5 2 1 255 ab");
    ADD_LITERAL(seeds, "P3\n1 2\n300\n1 2 3\n298 299 300\n");
}

void add_archive_seeds(GPtrArray *seeds)
{
    add_entries(seeds, "set-1.npz", "keep=0.5 subset=random truth=all");
    add_entries(seeds, "set-blocks.npz", "");
    add_entries(seeds, "set-blur.npz", "");
    add_entries(seeds, "lab.npz",
                "matrix=Phi data=y shape=2x4 order=column layout=rows pairs=halves keep=50% "
                "subset=coarsest truth=x");
    add_entries(seeds, "lab.npz", "data=y shape=2x4 hadamard=sequency");
    add_entries(seeds, "lab.npz", "data=x kspace=centred-both");
    add_entries(seeds, "lab.npz", "image=x");
    add_entries(seeds, "sparse.npz",
                "matrix=csr data=y shape=2x3 pairs=alternate keep=0.5 subset=coarsest");
}

void add_project_seeds(GPtrArray *seeds)
{
    add_entries(seeds, "project-1.pdncg", "");
    add_entries(seeds, "project-2.pdncg", "");
}

void add_lesson_seeds(GPtrArray *seeds)
{
    static const char *const names[] = {"02-weight", "04-preconditioner", "07-second-order",
                                        "08-frames"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path =
            g_strdup_printf("%s/resources/lessons/%s.lesson", g_getenv("G_TEST_SRCDIR"), names[i]);
        add_path(seeds, path);
    }
}
