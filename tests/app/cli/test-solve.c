/* pdncg solve, replay and spectrum. */
#include "tests/app/cli/shell.h"

#include <math.h>
#include <sys/wait.h>

#define SOLVE "pdncg solve set.npz --c 0.02 --mu 1e-4 "

static JsonObject *history_row(JsonObject *report, guint from_end)
{
    JsonArray *history = json_object_get_array_member(report, "history");
    return json_array_get_object_element(history, json_array_get_length(history) - 1 - from_end);
}

static void test_report(void)
{
    expect(0, "converged · itv · c 0.02", SOLVE "--rho 0.3 --threads 1 -o x.npy --report r.json");
    g_autoptr(JsonObject) report = read_report("r.json");
    g_assert_cmpstr(json_object_get_string_member(report, "status"), ==, "converged");
    g_assert_cmpstr(json_object_get_string_member(report, "model"), ==, "itv");
    g_assert_cmpfloat(json_object_get_double_member(report, "c"), ==, 0.02);
    g_assert_cmpfloat(json_object_get_double_member(report, "mu"), ==, 1e-4);
    g_assert_cmpfloat(json_object_get_double_member(report, "rho"), ==, 0.3);
    g_assert_cmpint(json_object_get_int_member(report, "threads"), ==, 1);
    g_assert_cmpuint(json_array_get_length(json_object_get_array_member(report, "warnings")), ==,
                     0);
    g_assert_cmpint(json_object_get_int_member(report, "iterations"), ==,
                    json_array_get_length(json_object_get_array_member(report, "history")));
    g_assert_cmpfloat_with_epsilon(json_object_get_double_member(report, "relative_error"),
                                   distance_between("x.npy", "scene.npy"), 1e-12);
    g_assert_cmpfloat_with_epsilon(
        json_object_get_double_member(report, "objective"),
        json_object_get_double_member(history_row(report, 0), "objective"), 1e-9);
    g_assert_cmpfloat(json_object_get_double_member(report, "psnr"), >, 30);
    g_assert_cmpfloat(json_object_get_double_member(report, "ssim"), >, 0.9);
    g_assert_cmpfloat(json_object_get_double_member(report, "seconds"), >, 0);
    g_assert_cmpint(json_object_get_int_member(report, "pcg_iterations"), >, 0);
    expect(0, "<>", "echo \"<$(" SOLVE "-q -o x.npy 2>&1)>\"");
    expect(0, "warning: The readings do not measure the mean",
           "pdncg solve scene.npy --drop-mean --c 0.02 -q -o x.npy");
}

static void test_methods_agree(void)
{
    static const char *const FLAGS[] = {"--method newton", "--method pdhg --pdhg-step 0.5",
                                        "--profile paper", "--continuation off",
                                        "--stages 0.1:0.1:2:off --preconditioner none"};
    expect(0, "", SOLVE "--tol 1e-8 -o exact.npy");
    for (size_t i = 0; i < G_N_ELEMENTS(FLAGS); i++) {
        expect(0, "converged", SOLVE "--tol 1e-4 -o x.npy %s", FLAGS[i]);
        g_assert_cmpfloat(distance_between("x.npy", "exact.npy"), <=, 2e-4);
    }
}

static void test_stopping(void)
{
    expect(3, "limit · itv · c 0.02 · μ 0.0001 · 1 iteration ·",
           SOLVE "--max-iterations 1 -o 1.npy");
    g_assert_cmpfloat(distance_between("1.npy", "scene.npy"), <, 1);
    expect(0, "", SOLVE "--tol 1e-9 -o exact.npy");
    expect(0, "reached",
           SOLVE "--tol 0.1 --reference exact.npy --stop-error 1e-5 -o x.npy --report r.json");
    g_autoptr(JsonObject) report = read_report("r.json");
    g_assert_cmpfloat(json_object_get_double_member(history_row(report, 0), "error"), <=, 1e-5);
    g_assert_cmpfloat(json_object_get_double_member(history_row(report, 1), "error"), >, 1e-5);
}

static void test_interrupt(void)
{
    const int signals[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        const int ending =
            signal_after("· iteration ", signals[i],
                         "solve --example phantom --size 64 --method pdhg --pdhg-step "
                         "1e3 --tol 1e-14 --max-iterations 100000000 -o x.npy --report r.json");
        g_assert_true(WIFEXITED(ending) && WEXITSTATUS(ending) == 3);
        g_autoptr(JsonObject) report = read_report("r.json");
        g_assert_cmpstr(json_object_get_string_member(report, "status"), ==, "cancelled");
        g_assert_cmpfloat(json_object_get_double_member(report, "relative_error"), <, 1);
        expect(0, "image of 64×64", "pdncg info x.npy && rm x.npy r.json");
    }
}

static void test_replay(void)
{
    static const struct {
        const char *flags, *outcome;
        int status;
    } cases[] = {
        {"", "converged", 0},
        {"--c 0.02 --model haar-frame --method pdhg", "converged", 0},
        {"--c 0.02 --max-iterations 3", "limit", 3},
        {"--c 0.02 --reference scene.npy --stop-error 0.1", "reached", 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        expect(cases[i].status, cases[i].outcome,
               "cp set.npz gone.npz && pdncg solve gone.npz -o x.npy --project p.pdncg %s",
               cases[i].flags);
        expect(cases[i].status, cases[i].outcome, "rm gone.npz && pdncg replay p.pdncg -o y.npy");
        g_assert_cmpfloat(distance_between("y.npy", "x.npy"), <=, 1e-6);
    }
    expect(0, "run 1, selected: 96 readings", "pdncg info p.pdncg");
}

static void test_optional_terms(void)
{
    const char *const terms = "--model itv+haar:0.3 --min 0.2 --max 0.8 --offset --residual 1";
    expect(0, "converged · itv+haar:0.3",
           "pdncg solve set.npz %s -o x.npy --report r.json --project p.pdncg", terms);
    g_autoptr(JsonObject) report = read_report("r.json");
    g_assert_cmpfloat_with_epsilon(json_object_get_double_member(report, "residual_norm"), 1, 0.01);
    g_assert_cmpfloat(json_object_get_double_member(report, "min"), ==, 0.2);
    g_assert_cmpfloat(fabs(json_object_get_double_member(report, "offset")), <, 0.1);
    expect(0, "converged", "pdncg replay p.pdncg -o y.npy");
    g_assert_cmpfloat(distance_between("y.npy", "x.npy"), <=, 1e-6);
    expect(0, "<192>", "pdncg spectrum set.npz %s -o s.csv && echo \"<$(grep -c complete s.csv)>\"",
           terms);
    expect(0, "residual\n1\n2\n",
           "pdncg sweep set.npz %s --vary residual=1:2:2 -o out && cut -d, -f20 out/results.csv",
           terms);
    g_assert_cmpfloat(distance_between("out/point-0000.npy", "x.npy"), <=, 0.01);
}

static void test_plain_data(void)
{
    expect(0, "converged",
           "yes 0,0,0,0,0,0 | head -5 > zeros.csv && pdncg solve zeros.csv -o x.npy");
    g_assert_cmpfloat(distance_between("x.npy", "zeros.csv"), ==, 0);
    expect(0, "flat at 700",
           "yes 700,700,700,700,700,700 | head -5 > flat.csv && pdncg solve flat.csv -o x.png");
    expect(0, "5×6, 1\n", "pdncg info x.png");
}

static void test_sound(void)
{
    g_autoptr(GString) tone = g_string_new(NULL);
    for (int i = 0; i < 512; i++)
        g_string_append_printf(tone, "%.6f\n", 0.5 * sin(0.7 * i) * sin(G_PI * i / 512));
    put_file("tone.txt", tone->str, tone->len);
    expect(0, "44100", "pdncg solve tone.txt --ratio 1 --model identity --c 1e-9 -o in.wav");
    expect(0, "converged · gabor", "pdncg solve in.wav --scramble --ratio 0.5 --c 1e-3 -o out.wav");
    g_assert_cmpfloat(distance_between("out.wav", "tone.txt"), <, 0.05);
    expect(2, "for a signal must be one of", "pdncg solve in.wav -o out.png");
}

/* With every pixel read and almost no penalty, B is the identity. */
static void test_spectrum(void)
{
    expect(0, "", "pdncg spectrum scene.npy --operator pixels --ratio 1 --c 1e-12 --mu 1 -o s.csv");
    expect(0, "iteration,c,mu,kind,index,B,preconditioned\n", "cat s.csv");
    expect(0, "<192>", "echo \"<$(grep -c ',complete,[0-9]*,1,' s.csv)>\"");
    expect(0, "", "pdncg spectrum set.npz --c 0.02 --ritz --every-step -o s.csv");
    expect(0, "\n1\n2\n3\n", "grep -v complete s.csv | cut -d, -f1 | uniq");
}

static void test_shared_cases(void)
{
    if (!need_shared())
        return;
    expect(0, "30.46 dB",
           "pdncg solve \"$SHARED/cases/car32.npz\" --c 1 --mu 1e-4 --tol 1e-6 -o x.npy");
    g_assert_cmpfloat(distance_between("x.npy", shared_file("cases/car32.solution.npy")), <=, 2e-6);
    expect(0, "decimal marks",
           "pdncg solve --matrix \"$SHARED/formats/both-v7.mat\" --shape 12x16 --c 0.05 --mu 1e-4 "
           "--data \"$SHARED/formats/readings-excel-german.csv\" -o x.npy");
    g_assert_cmpfloat(distance_between("x.npy", shared_file("formats/expected.npy")), <=, 2e-3);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_command_test("/solve/report", test_report);
    add_command_test("/solve/methods-agree", test_methods_agree);
    add_command_test("/solve/stopping", test_stopping);
    add_command_test("/solve/interrupt", test_interrupt);
    add_command_test("/solve/replay", test_replay);
    add_command_test("/solve/optional-terms", test_optional_terms);
    add_command_test("/solve/plain-data", test_plain_data);
    add_command_test("/solve/sound", test_sound);
    add_command_test("/solve/spectrum", test_spectrum);
    add_command_test("/solve/shared-cases", test_shared_cases);
    return run_command_tests();
}
