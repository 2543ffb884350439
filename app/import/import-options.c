#include "app/import/import-options.h"

#include <string.h>

static const Choice orders[] = {{"row", N_("Row by row")}, {"column", N_("Column by column")}, {0}};
static const Choice layouts[] = {{"rows", N_("In rows")}, {"columns", N_("In columns")}, {0}};
static const Choice pairings[] = {
    {"alternate", N_("Alternating")}, {"halves", N_("All positive first")}, {0}};
static const Choice hadamards[] = {{"natural", N_("Natural order, ±1")},
                                   {"sequency", N_("Sequency order, ±1")},
                                   {"natural01", N_("Natural order, 0/1")},
                                   {"sequency01", N_("Sequency order, 0/1")},
                                   {0}};
static const Choice kspaces[] = {{"centred", N_("Centred")},
                                 {"corner", N_("Zero frequency first")},
                                 {"centred-both", N_("Centred, as is the image")},
                                 {"corner-centred", N_("Zero first, image centred")},
                                 {0}};
static const Choice subsets[] = {
    {"random", N_("Random")}, {"first", N_("First")}, {"coarsest", N_("Coarsest")}, {0}};
static const Choice zeros[] = {{"measured", N_("Measured")}, {"unmeasured", N_("Unmeasured")}, {0}};
static const Choice repeats[] = {{"merge", N_("Merge")}, {"keep", N_("Keep apart")}, {0}};
static const Choice truths[] = {{"all", N_("From all the readings")}, {0}};

static const char an_array[] = "FILE[:VARIABLE]";

#define FIELD(name) .offset = (offsetof(ImportOptions, name) + 1)

/* import-flags.c fills in the choices of the first. */
const ImportFlag shared_import_flags[] = {
    {"as", N_("Open as"), NULL, N_("What the file is (default: what it looks like)"), FIELD(as)},
    {"matrix", N_("Patterns"), an_array,
     N_("The patterns: a matrix, a stack of images or a folder of them"), .names_array = true,
     FIELD(matrix)},
    {"data", N_("Readings"), an_array, N_("The readings, one for each pattern"),
     .names_array = true, FIELD(data)},
    {"image", N_("Image"), an_array, N_("Open this array as an original to be sampled"),
     .names_array = true, FIELD(image)},
    {"slice", N_("Slice"), "K|FIRST:LAST|all",
     N_("Which slices of a stack, from 0 (default: the middle one)"), FIELD(slice)},
    {"shape", N_("Shape"), "HxW", N_("The picture's height and width, or a signal's length"),
     .hint = N_("height x width"), FIELD(shape)},
    {"order", N_("Pixel order"), "row|column",
     N_("How a pattern lists its pixels (default: column for .mat, else row)"), orders,
     FIELD(order)},
    {"layout", N_("Patterns lie"), "rows|columns",
     N_("Where a square matrix has its patterns; for a stack, the first or last axis"), layouts,
     FIELD(layout)},
    {"flatten", N_("Reading order"), "row|column",
     N_("How a 2-D array lists its readings (default: column for .mat, else row)"), orders,
     FIELD(flatten)},
    {"pairs", N_("Pairs"), "alternate|halves",
     N_("Subtract each negative pattern's reading from the positive one's"), pairings,
     FIELD(pairs)},
    {"hadamard", N_("Hadamard"), "natural|sequency|natural01|sequency01",
     N_("The readings are of Hadamard patterns in this order; 01 means patterns of 0 and 1"),
     hadamards, FIELD(hadamard)},
    {"kspace", N_("k-space"), "centred|corner|centred-both|corner-centred",
     N_("The data are a Fourier array in this layout, whose zeros are unmeasured"), kspaces,
     FIELD(kspace)},
    {"zeros", N_("Zeros are"), "measured|unmeasured",
     N_("What a reading of exactly zero means (default: unmeasured for Hadamard readings and "
        "k-space)"),
     zeros, FIELD(zeros)},
    {"repeats", N_("Repeats"), "merge|keep",
     N_("What to do with readings of the same pattern (default: merge)"), repeats, FIELD(repeats)},
    {"keep", N_("Keep"), "SHARE", N_("Use only this share of the readings, such as 0.4 or 40%"),
     .hint = "100%", FIELD(keep)},
    {"subset", N_("Subset"), "random|first|coarsest",
     N_("Which readings to keep (default: random)"), subsets, FIELD(subset)},
    {"truth", N_("Truth"), "FILE[:VARIABLE]|all",
     N_("The original to score against; “all” is the solution from all the readings"), truths, true,
     FIELD(truth)},
    {0},
};

/* The flag's own slot, or else the first free one. */
static size_t own_slot(const ImportOptions *options, const ImportFlag *flag)
{
    size_t slot = 0;
    while (options->own[slot].name && !g_str_equal(options->own[slot].name, flag->name)) {
        slot++;
        g_assert(slot < IMPORT_MAX_OWN_FLAGS);
    }
    return slot;
}

const char *import_options_get(const ImportOptions *options, const ImportFlag *flag)
{
    return flag->offset ? G_STRUCT_MEMBER(char *const, options, flag->offset - 1)
                        : options->own[own_slot(options, flag)].text;
}

char **import_options_place(ImportOptions *options, const ImportFlag *flag)
{
    if (flag->offset)
        return G_STRUCT_MEMBER_P(options, flag->offset - 1);
    const size_t slot = own_slot(options, flag);
    options->own[slot].name = flag->name;
    return &options->own[slot].text;
}

void replace_text(char **place, char *text)
{
    g_free(*place);
    *place = text;
}

void import_options_set(ImportOptions *options, const ImportFlag *flag, const char *text)
{
    replace_text(import_options_place(options, flag), g_strdup(text));
}

ImportOptions import_options_copy(const ImportOptions *options)
{
    ImportOptions copy = *options;
    for (const ImportFlag *flag = shared_import_flags; flag->name; flag++)
        *import_options_place(&copy, flag) = g_strdup(import_options_get(options, flag));
    for (size_t i = 0; i < IMPORT_MAX_OWN_FLAGS; i++)
        copy.own[i].text = g_strdup(options->own[i].text);
    return copy;
}

void import_options_clear(ImportOptions *options)
{
    for (const ImportFlag *flag = shared_import_flags; flag->name; flag++)
        import_options_set(options, flag, NULL);
    for (size_t i = 0; i < IMPORT_MAX_OWN_FLAGS; i++)
        replace_text(&options->own[i].text, NULL);
}

bool parse_shape(const char *text, Shape *shape)
{
    g_auto(GStrv) sides = g_strsplit(text,
                                     strstr(text, "×")   ? "×"
                                     : strchr(text, 'X') ? "X"
                                                         : "x",
                                     3);
    const guint count = g_strv_length(sides);
    guint64 lengths[2] = {1, 1};
    if (count < 1 || count > 2)
        return false;
    for (guint i = 0; i < count; i++)
        if (!g_ascii_string_to_unsigned(g_strstrip(sides[i]), 10, 1, G_MAXINT32,
                                        &lengths[2 - count + i], NULL))
            return false;
    *shape = (Shape){lengths[0], lengths[1], count == 1};
    return true;
}

bool parse_share(const char *text, double *share)
{
    const bool percent = g_str_has_suffix(text, "%");
    g_autofree char *number = g_strndup(text, strlen(text) - percent);
    if (!number_parse(number, share))
        return false;
    *share /= percent ? 100 : 1;
    return *share > 0 && *share <= 1;
}

char *split_reference(const char *reference, const char **variable)
{
    *variable = NULL;
    if (g_file_test(reference, G_FILE_TEST_EXISTS))
        return g_strdup(reference);
    const char *colon = strrchr(reference, ':');
    if (!colon || strchr(colon, '/')) {
        /* A variable's name may hold a slash, as in "U/V", if what precedes it is a file. */
        g_autofree char *before = colon ? g_strndup(reference, (size_t)(colon - reference)) : NULL;
        if (!before || (*before && !g_file_test(before, G_FILE_TEST_IS_REGULAR)))
            return g_strdup(reference);
    }
    *variable = colon + 1;
    return g_strndup(reference, (size_t)(colon - reference));
}
