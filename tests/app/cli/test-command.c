/* What the commands share, and pdncg sample, info and example. */
#include "tests/app/cli/shell.h"

#include "app/simulate/examples.h"

static void test_help(void)
{
    expect(0, "pdncg " PDNCG_VERSION, "pdncg --version");
    expect(0, "  replay ", "pdncg --help");
    expect(2, "Usage:", "pdncg");
    expect(0, "--vary NAME=FIRST:LAST:COUNT", "pdncg help sweep");
    expect(0, "--order row|column", "pdncg solve --help > help.txt && cat help.txt");
    for (size_t i = 0; setting_at(i); i++)
        expect(0, "", "grep -E '^  --%s( |$)' help.txt", setting_at(i)->name);
    expect(1, "", "LC_ALL=C.UTF-8 grep -E '.{81}' help.txt");
    expect(0, "radon",
           "bash -c '. \"$G_TEST_SRCDIR/app/cli/completion.bash\"; COMP_WORDS=(pdncg solve "
           "--operator r); "
           "COMP_CWORD=3; _pdncg pdncg r --operator; echo \"${COMPREPLY[@]}\"'");
}

static void test_refusals(void)
{
    static const struct {
        int status;
        const char *words, *arguments;
    } cases[] = {
        {2, "no command “slove”", "slove"},
        {2, "--modle; try “pdncg solve --help”", "solve set.npz -o x.npy --modle itv"},
        {2, "with -o", "solve set.npz"},
        {2, "give an input file", "solve -o x.npy"},
        {2, "one too many", "solve set.npz scene.npy -o x.npy"},
        {2, "the ending picks the format", "solve set.npz -o x.doc"},
        {2, "not “0,1”", "solve set.npz -o x.npy --c 0,1"},
        {2, "not “tv”", "solve set.npz -o x.npy --model tv"},
        {2, "the weight after “dct:”", "solve set.npz -o x.npy --model itv+dct:0"},
        {2, "the minimum, 1, is above the maximum, 0", "solve set.npz -o x.npy --min 1 --max 0"},
        {2, "only one of the two", "solve set.npz -o x.npy --c 1 --residual 1"},
        {1, "residual", "solve set.npz -o x.npy --residual 1e6"},
        {2, "needs --reference", "solve set.npz -o x.npy --stop-error 0.1"},
        {2, "already measured", "solve set.npz -o x.npy --ratio 0.1"},
        {2, "already measured", "example radar -o x.npy --ratio 0.1"},
        {2, "takes the place", "solve --example phantom --keep 0.5 -o x.npy"},
        {2, "no example “nope”", "example nope -o x.npy"},
        {2, "no solve to record", "example mri -o x.npz --report r.json"},
        {2, "a .npz file", "sample scene.npy -o x.npy"},
        {2, "it is an input", "solve set.npz -o ./set.npz"},
        {2, "it is an input", "sample --image set.npz:truth -o set.npz"},
        {2, "named twice", "solve set.npz -o x.npy --report x.npy"},
        {1, "absent.npz: No such file", "solve absent.npz -o x.npy"},
        {1, "folder does not exist", "solve set.npz -o x.npy --report absent/r.json"},
        {1, "set.npz: this is not a pdNCG Workbench project", "replay set.npz -o x.npy"},
        {1, "--shape is 4x4, but the measurement set is 12×16",
         "solve set.npz --shape 4x4 -o x.npy"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        expect(cases[i].status, cases[i].words, "pdncg %s", cases[i].arguments);
    g_assert_cmpuint(count_files("."), ==, 2);
}

static void test_full_disk(void)
{
    put_file("x.csv", "before", 6);
    expect(1, "cannot write x.csv", "ulimit -f 1; pdncg solve set.npz --c 0.02 -o x.csv");
    expect(0, "before", "cat x.csv");
    g_assert_cmpuint(count_files("."), ==, 3);
    expect(1, "the disk is full", "pdncg solve set.npz --c 0.02 -o x.csv --report /dev/full");
    expect(1, "cannot write to standard output", "pdncg info set.npz > /dev/full");
}

static void test_address_space_cap(void)
{
#ifdef __SANITIZE_ADDRESS__
    g_test_skip("ASan needs more address space");
#else
    expect(0, "converged", "ulimit -v 4194304; pdncg solve set.npz -o x.npy");
    expect(1, "MiB is available",
           "seq 5 | tac > b.txt; ulimit -v 4194304; "
           "pdncg solve b.txt --hadamard natural --shape 4096x4096 -o x.npy");
#endif
}

static void test_locales(void)
{
    static const char *const LOCALES[] = {"de_DE", "POSIX"};
    g_spawn_command_line_sync("localedef -i de_DE -f ISO-8859-1 ./de_DE", NULL, NULL, NULL, NULL);
    if (!g_file_test("de_DE/LC_NUMERIC", G_FILE_TEST_EXISTS)) {
        g_test_skip("no German locale can be built");
        return;
    }
    expect(0, ",", "LOCPATH=. LC_ALL=de_DE locale decimal_point");
    expect(0, "", "cp set.npz 'Größe 測.npz' && pdncg solve set.npz --c 0.02 -o usual.csv");
    for (size_t i = 0; i < G_N_ELEMENTS(LOCALES); i++) {
        /* glibc leaks its copy of LOCPATH. */
        expect(
            0, "c 0.02 · μ",
            "ASAN_OPTIONS=detect_leaks=0 "
            "LOCPATH=. LC_ALL=%s pdncg solve 'Größe 測.npz' --c 0.02 -o '\xe4.csv' --report ü.json",
            LOCALES[i]);
        expect(0, "\"c\" : 0.02,", "cmp '\xe4.csv' usual.csv && cat ü.json");
    }
}

static void test_sample(void)
{
    const char *flags = "--operator fourier --ratio 0.25 --scramble --noise-psnr 30";
    expect(0, "", "pdncg sample scene.npy -o a.npz %s --seed 4", flags);
    expect(0, "", "pdncg sample scene.npy -o b.npz %s --seed 4 && cmp a.npz b.npz", flags);
    expect(1, "differ", "pdncg sample scene.npy -o b.npz %s --seed 5 && cmp a.npz b.npz", flags);
    expect(0, "Read as 48 readings (25%) of 12×16, by fourier, with a truth.", "pdncg info a.npz");
    expect(0, "shape: 2 values: 12, 16\n", "pdncg info a.npz");
    expect(0, "", "pdncg solve a.npz --c 0.02 -o x.npy");
    expect(0, "", "pdncg solve scene.npy --c 0.02 -o y.npy %s --seed 4", flags);
    g_assert_cmpfloat(distance_between("x.npy", "y.npy"), <, 1e-9);
}

static void test_example(void)
{
    expect(0, "", "pdncg example --list > list.txt");
    for (size_t i = 0; example_at(i); i++)
        expect(0, "", "grep '^%s  *[A-Zℓ]' list.txt", example_at(i)->name);
    expect(0, "converged", "pdncg example spectrum-mu3 -o x.npy");
    expect(0, "converged", "pdncg example spectrum-mu3 -o example.npz | sh");
    g_assert_cmpfloat(distance_between("result.npy", "x.npy"), <, 1e-9);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_command_test("/command/help", test_help);
    add_command_test("/command/refusals", test_refusals);
    add_command_test("/command/full-disk", test_full_disk);
    add_command_test("/command/address-space-cap", test_address_space_cap);
    add_command_test("/command/locales", test_locales);
    add_command_test("/command/sample", test_sample);
    add_command_test("/command/example", test_example);
    return run_command_tests();
}
