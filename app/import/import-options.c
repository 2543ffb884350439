#include "app/import/import-job.h"

#include <string.h>

static const Choice orders[] = {{"row", "Row by row"}, {"column", "Column by column"}, {0}};
static const Choice layouts[] = {{"rows", "In rows"}, {"columns", "In columns"}, {0}};
static const Choice pairings[] = {
    {"alternate", "Alternating"}, {"halves", "All positive first"}, {0}};
static const Choice hadamards[] = {{"natural", "Natural order, ±1"},
                                   {"sequency", "Sequency order, ±1"},
                                   {"natural01", "Natural order, 0/1"},
                                   {"sequency01", "Sequency order, 0/1"},
                                   {0}};
static const Choice kspaces[] = {{"centred", "Centred"},
                                 {"corner", "Zero frequency first"},
                                 {"centred-both", "Centred, as is the image"},
                                 {0}};
static const Choice subsets[] = {
    {"random", "Random"}, {"first", "First"}, {"coarsest", "Coarsest"}, {0}};

static const char an_array[] = "FILE[:VARIABLE]";

#define FLAG(field, label, placeholder, help, choices)                                             \
    {                                                                                              \
#field, label, placeholder, help, offsetof(ImportOptions, field), choices                  \
    }

static const ImportFlag flags[] = {
    FLAG(matrix, "Patterns", an_array, "The patterns: a matrix or a stack of images", NULL),
    FLAG(data, "Readings", an_array, "The readings, one for each pattern", NULL),
    FLAG(image, "Image", an_array, "Open this array as an original to be sampled", NULL),
    FLAG(shape, "Shape", "HxW", "The picture's height and width, or a signal's length", NULL),
    FLAG(order, "Pixel order", "row|column",
         "How a pattern lists its pixels (default: column for .mat, else row)", orders),
    FLAG(layout, "Patterns lie", "rows|columns",
         "Where a square matrix has its patterns; for a stack, the first or last axis", layouts),
    FLAG(pairs, "Pairs", "alternate|halves",
         "Subtract each negative pattern's reading from the positive one's", pairings),
    FLAG(hadamard, "Hadamard", "natural|sequency|natural01|sequency01",
         "The readings are of Hadamard patterns in this order; 01 means patterns of 0 and 1",
         hadamards),
    FLAG(kspace, "k-space", "centred|corner|centred-both",
         "The data are a Fourier array in this layout, whose zeros are unmeasured", kspaces),
    FLAG(keep, "Keep", "SHARE", "Use only this share of the readings, such as 0.4 or 40%", NULL),
    FLAG(subset, "Subset", "random|first|coarsest", "Which readings to keep (default: random)",
         subsets),
    FLAG(truth, "Truth", "FILE[:VARIABLE]|all",
         "The original to score against; “all” is the solution from all the readings", NULL),
};

const ImportFlag *import_flag_at(size_t index)
{
    return index < G_N_ELEMENTS(flags) ? &flags[index] : NULL;
}

static char **field(ImportOptions *options, const ImportFlag *flag)
{
    return (char **)((char *)options + flag->offset);
}

const char *import_options_get(const ImportOptions *options, const ImportFlag *flag)
{
    return *field((ImportOptions *)options, flag);
}

void replace_text(char **place, char *text)
{
    g_free(*place);
    *place = text;
}

void import_options_set(ImportOptions *options, const ImportFlag *flag, const char *text)
{
    replace_text(field(options, flag), g_strdup(text));
}

ImportOptions import_options_copy(const ImportOptions *options)
{
    ImportOptions copy = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        import_options_set(&copy, &flags[i], import_options_get(options, &flags[i]));
    return copy;
}

void import_options_clear(ImportOptions *options)
{
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        import_options_set(options, &flags[i], NULL);
}

GOptionEntry *import_options_entries(ImportOptions *options)
{
    GOptionEntry *entries = g_new0(GOptionEntry, G_N_ELEMENTS(flags) + 1);
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        entries[i] = (GOptionEntry){flags[i].name,
                                    0,
                                    0,
                                    G_OPTION_ARG_FILENAME,
                                    field(options, &flags[i]),
                                    flags[i].help,
                                    flags[i].placeholder};
    return entries;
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

static bool check_choice(const ImportFlag *flag, const char *text, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (const Choice *choice = flag->choices; choice->name; choice++) {
        if (g_str_equal(choice->name, text))
            return true;
        g_string_append_printf(names, "%s%s",
                               names->len == 0  ? ""
                               : choice[1].name ? ", "
                                                : " or ",
                               choice->name);
    }
    return app_fail(error, APP_ERROR_USAGE, "--%s takes %s", flag->name, names->str);
}

bool import_options_check(const ImportOptions *options, const char *path, GError **error)
{
    Shape shape;
    double share;
    for (const ImportFlag *flag = flags; flag < flags + G_N_ELEMENTS(flags); flag++)
        if (flag->choices && import_options_get(options, flag) &&
            !check_choice(flag, import_options_get(options, flag), error))
            return false;
    if (options->shape && !parse_shape(options->shape, &shape))
        return app_fail(error, APP_ERROR_USAGE,
                        "--shape takes a height and width such as 12x16, or a signal's length");
    if (options->keep && !parse_share(options->keep, &share))
        return app_fail(error, APP_ERROR_USAGE,
                        "--keep takes a share above 0 and up to 1, such as 0.4 or 40%%");
    if (options->subset && !options->keep)
        return app_fail(error, APP_ERROR_USAGE, "--subset needs --keep to say how much");
    if (!!options->matrix + !!options->hadamard + !!options->kspace + !!options->image > 1 ||
        (options->image && options->data))
        return app_fail(error, APP_ERROR_USAGE,
                        "give only one of --matrix, --hadamard, --kspace and --image, and no "
                        "--data with --image");
    if (options->kspace && options->pairs)
        return app_fail(error, APP_ERROR_USAGE, "--pairs does not go with --kspace");
    return path || options->image || options->data ||
           app_fail(error, APP_ERROR_USAGE, "give an input file, or --matrix and --data");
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

static char *absolute_reference(const char *reference)
{
    const char *variable = NULL;
    g_autofree char *path = split_reference(reference, &variable);
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return g_strdup(reference);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    return g_strconcat(absolute, variable ? ":" : NULL, variable, NULL);
}

GStrv import_options_arguments(const ImportOptions *options, const char *path)
{
    GPtrArray *arguments = g_ptr_array_new();
    if (path)
        g_ptr_array_add(arguments, g_canonicalize_filename(path, NULL));
    for (const ImportFlag *flag = flags; flag < flags + G_N_ELEMENTS(flags); flag++) {
        const char *text = import_options_get(options, flag);
        if (!text)
            continue;
        const bool names_array =
            g_str_has_prefix(flag->placeholder, an_array) && !g_str_equal(text, "all");
        g_ptr_array_add(arguments, g_strconcat("--", flag->name, NULL));
        g_ptr_array_add(arguments, names_array ? absolute_reference(text) : g_strdup(text));
    }
    g_ptr_array_add(arguments, NULL);
    return (GStrv)g_ptr_array_free(arguments, false);
}
