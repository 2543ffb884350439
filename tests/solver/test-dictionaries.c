#include "support.h"

#include <math.h>

static PdncgDictionary *make(const char *name, size_t height, size_t width, int levels,
                             PdncgTeam *team)
{
    PdncgDictionary *dictionary = pdncg_dictionary_new(
        &(PdncgDictionarySpec){sizeof(PdncgDictionarySpec), name, height, width, levels}, team,
        NULL);
    g_assert_nonnull(dictionary);
    return dictionary;
}

static size_t count_of(const PdncgDictionary *dictionary)
{
    return pdncg_dictionary_groups(dictionary) * pdncg_dictionary_group_size(dictionary);
}

static double *analyse(PdncgDictionary *dictionary, const double *x)
{
    double *y = g_new(double, count_of(dictionary));
    pdncg_dictionary_analyse(dictionary, x, y);
    return y;
}

static void test_adjoint_and_tight(const void *name)
{
    static const size_t SHAPES[][2] = {{1, 1}, {1, 2},   {2, 1},   {1, 301}, {17, 1},   {2, 2},
                                       {3, 5}, {16, 16}, {21, 34}, {64, 47}, {161, 170}};
    g_autoptr(GRand) rand = g_rand_new_with_seed(2);
    g_autoptr(PdncgTeam) team = pdncg_team_new(3, NULL);
    for (size_t i = 0; i < 3 * G_N_ELEMENTS(SHAPES); i++) {
        const size_t *shape = SHAPES[i / 3];
        const size_t n = shape[0] * shape[1];
        g_autoptr(PdncgDictionary) dictionary =
            make(name, shape[0], shape[1], (const int[]){0, 1, 7}[i % 3], team);
        const size_t count = count_of(dictionary);
        g_autofree double *x = random_vector(rand, n);
        g_autofree double *y = random_vector(rand, count);
        g_autofree double *back = random_vector(rand, n);
        g_autofree double *wx = analyse(dictionary, x);
        pdncg_dictionary_synthesise(dictionary, y, back);
        g_assert_cmpfloat(fabs(dot(count, wx, y) - dot(n, x, back)), <=,
                          1e-13 * sqrt(dot(n, x, x) * dot(count, y, y)));
        pdncg_dictionary_synthesise(dictionary, wx, back);
        if (!pdncg_dictionary_find(name)->is_variation)
            g_assert_cmpfloat(distance(n, back, x), <, 1e-13);
    }
}

static void test_variation_by_hand(void)
{
    g_autoptr(PdncgDictionary) dictionary = make("itv", 2, 3, 0, NULL);
    g_autofree double *y = analyse(dictionary, (const double[]){1, 2, 4, 8, 16, 32});
    g_assert_cmpfloat(distance(12, y, (const double[]){1, 2, 0, 8, 16, 0, 7, 14, 28, 0, 0, 0}), ==,
                      0);
}

static void test_haar_frame_by_hand(void)
{
    g_autoptr(PdncgDictionary) dictionary = make("haar-frame", 1, 3, 2, NULL);
    g_autofree double *y = analyse(dictionary, (const double[]){4, 8, 16});
    g_assert_cmpfloat(distance(9, y, (const double[]){-2, -4, 6, -2, 3, -1, 8, 9, 11}), ==, 0);
}

static void test_vanishing_moments(void)
{
    enum {
        N = 23
    };
    double ramp[N];
    double constant[N];
    for (int i = 0; i < N; i++) {
        ramp[i] = i;
        constant[i] = 1;
    }
    g_autoptr(PdncgDictionary) wavelet = make("wavelet", 1, N, 1, NULL);
    g_autofree double *details = analyse(wavelet, ramp);
    g_assert_cmpfloat(dot(N - 3, details, details), <, 1e-26);
    g_autoptr(PdncgDictionary) haar = make("haar", 1, N, 5, NULL);
    g_autofree double *pyramid = analyse(haar, constant);
    g_assert_cmpfloat_with_epsilon(pyramid[0], sqrt(N), 1e-13);
}

/* Each slice has two real bins, stored as pairs. */
static void test_gabor_has_the_papers_size(void)
{
    g_autoptr(PdncgDictionary) dictionary = make("gabor", 1, 1 << 15, 0, NULL);
    size_t slices = 0;
    for (size_t i = 0; pdncg_dictionary_band(dictionary, i); i++)
        slices += pdncg_dictionary_band(dictionary, i)->height;
    g_assert_cmpuint(count_of(dictionary) - 2 * slices, ==, 915456);
}

static void test_curvelets_are_directional(void)
{
    const size_t side = 64;
    g_autoptr(PdncgDictionary) dictionary = make("curvelet", side, side, 0, NULL);
    g_autofree double *wave = g_new(double, side *side);
    for (size_t r = 0; r < side; r++)
        for (size_t k = 0; k < side; k++)
            wave[r * side + k] = cos(2 * G_PI * (double)(7 * r + 15 * k) / (double)side);
    g_autofree double *y = analyse(dictionary, wave);
    size_t bands = 0;
    size_t excited = 0;
    for (; pdncg_dictionary_band(dictionary, bands); bands++) {
        const PdncgBand *band = pdncg_dictionary_band(dictionary, bands);
        excited += dot(band->height * band->width, y + band->offset, y + band->offset) > 1e-12;
    }
    g_assert_cmpuint(bands, ==, 1 + 8 + 16 + 16 + 32);
    g_assert_true(excited >= 1 && excited <= 4);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; pdncg_dictionary_info(i); i++)
        add_named_test("/dictionary/adjoint-and-tight", pdncg_dictionary_info(i)->name,
                       test_adjoint_and_tight);
    g_test_add_func("/dictionary/variation-by-hand", test_variation_by_hand);
    g_test_add_func("/dictionary/haar-frame-by-hand", test_haar_frame_by_hand);
    g_test_add_func("/dictionary/vanishing-moments", test_vanishing_moments);
    g_test_add_func("/dictionary/gabor-size", test_gabor_has_the_papers_size);
    g_test_add_func("/dictionary/curvelet-directions", test_curvelets_are_directional);
    return g_test_run();
}
