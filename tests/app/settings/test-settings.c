/* Settings as text, as words and as a command. */
#include "tests/app/support/helpers.h"

#include <math.h>

static void test_round_trip(void)
{
    const Settings first = settings_from(
        "c=0.1234567890123 model=wavelet+itv:1e+5 min=0 offset=true levels=2 continuation=custom "
        "stages=0.3:0.1:2:off,0.2:1e-2:0:on drop-mean=true");
    Settings second = settings_defaults();
    for (size_t i = 0; setting_at(i); i++) {
        g_autofree char *text = settings_get_text(&first, setting_at(i));
        g_assert_true(settings_set_text(&second, setting_at(i)->name, text, NULL));
    }
    for (SettingGroup group = SETTING_SAMPLING; group <= SETTING_METHOD; group++)
        g_assert_true(settings_equal_in(&first, &second, group));
    g_assert_cmpfloat(second.c, ==, 0.1234567890123);
    g_assert_true(second.min == 0 && second.max == INFINITY);
    g_assert_cmpuint(second.stages.count, ==, 2);
    g_assert_false(second.stages.stages[0].precondition);
}

static void test_refuse(void)
{
    static const char *const BAD[] = {
        "c=-1",         "c=nan",         "mu=inf",
        "c=1e-2x",      "ratio=0",       "model=tv",
        "seed=1.5",     "stages=1:2:x",  "hue=red",
        "model=itv+",   "model=itv:",    "model=itv:0",
        "model=itv:-1", "model=itv:nan", "model=itv:2x",
        "model=+itv",   "model=",        "min=inf",
        "chroma=0",     "residual=-1",   "model=dct+dct+dct+dct+dct+dct+dct+dct+dct"};
    for (size_t i = 0; i < G_N_ELEMENTS(BAD); i++) {
        g_autoptr(GError) error = NULL;
        Settings settings = settings_defaults();
        g_assert_false(settings_apply(&settings, BAD[i], &error));
        g_assert_error(error, APP_ERROR, APP_ERROR_USAGE);
    }
}

static void test_sums(void)
{
    const char *text = settings_from("model=auto:1+wavelet:3e-1").model;
    g_assert_cmpstr(text, ==, "auto+wavelet:0.3");
    const Model model = model_resolve(text, true);
    g_assert_cmpstr(model_text(&model), ==, "gabor+wavelet:0.3");
    g_assert_cmpstr(model_with(text, 0, (Penalty){"atv", 2}), ==, "atv:2+wavelet:0.3");
    g_assert_cmpstr(model_with(text, 5, (Penalty){"dct", 1}), ==, "auto+wavelet:0.3+dct");
    g_assert_cmpstr(model_with(text, 0, (Penalty){0}), ==, "wavelet:0.3");
    g_assert_cmpstr(model_with("itv", 0, (Penalty){0}), ==, "itv");
}

static void test_c_or_residual(void)
{
    const Settings by_residual = settings_from("c=1 residual=2"),
                   by_c = settings_from("residual=2 c=1");
    g_assert_true(by_residual.c == 0 && by_residual.residual == 2);
    g_assert_true(by_c.c == 1 && by_c.residual == 0);
}

static void test_words(void)
{
    const Settings before = settings_from("max=1");
    const Settings after = settings_from("noise-psnr=25 model=haar-frame c=0.02 min=0 offset=true");
    g_autofree char *words = settings_describe_change(&after, &before);
    g_autofree char *expected = g_strdup_printf(
        "Noise = 25 dB, %s, c = 0.02, Minimum = 0, Maximum: none, Fit an offset: on",
        pdncg_dictionary_find("haar-frame")->title);
    g_assert_cmpstr(words, ==, expected);
}

static void test_command(void)
{
    const Settings settings =
        settings_from("model=itv+dct:0.5 residual=3 chroma=1 min=-1 max=0 offset=true");
    g_autofree char *line =
        settings_command(&settings, (const char *[]){"a b", NULL}, false, "x.npy");
    g_assert_cmpstr(line, ==,
                    "pdncg solve 'a b' --model itv+dct:0.5 --residual 3 --chroma 1 --min -1 --max "
                    "0 --offset -o x.npy");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/settings/round-trip", test_round_trip);
    g_test_add_func("/settings/refuse", test_refuse);
    g_test_add_func("/settings/sums", test_sums);
    g_test_add_func("/settings/c-or-residual", test_c_or_residual);
    g_test_add_func("/settings/words", test_words);
    g_test_add_func("/settings/command", test_command);
    return g_test_run();
}
