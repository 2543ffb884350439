#include "app/import/import-flags.h"

#include "app/import/source-kinds.h"

/* --as takes the name of any kind. */
static void list_kinds(ImportFlag *flag)
{
    GArray *choices = g_array_new(true, true, sizeof(Choice));
    GString *names = g_string_new(NULL);
    for (size_t i = 0; source_kind_at(i); i++) {
        const Choice choice = {source_kind_at(i)->name, source_kind_at(i)->title};
        g_array_append_val(choices, choice);
        g_string_append_printf(names, "%s%s", i ? "|" : "", choice.name);
    }
    flag->choices = (const Choice *)g_array_free(choices, false);
    flag->placeholder = g_string_free(names, false);
}

/* Two kinds may declare the same flag. */
static void add_flags(GArray *all, const ImportFlag *flags)
{
    for (; flags && flags->name; flags++) {
        guint i = 0;
        while (i < all->len && !g_str_equal(g_array_index(all, ImportFlag, i).name, flags->name))
            i++;
        if (i == all->len)
            g_array_append_vals(all, flags, 1);
    }
}

static void *gather_flags(G_GNUC_UNUSED void *data)
{
    GArray *all = g_array_new(false, false, sizeof(ImportFlag));
    add_flags(all, shared_import_flags);
    list_kinds(&g_array_index(all, ImportFlag, 0));
    for (size_t i = 0; source_kind_at(i); i++)
        add_flags(all, source_kind_at(i)->own_flags);
    return all;
}

static const GArray *all_flags(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, gather_flags, NULL);
}

const ImportFlag *import_flag_at(size_t index)
{
    return index < all_flags()->len ? &g_array_index(all_flags(), ImportFlag, index) : NULL;
}

const ImportFlag *import_flag_find(const char *name)
{
    size_t i = 0;
    while (import_flag_at(i) && !g_str_equal(import_flag_at(i)->name, name))
        i++;
    return import_flag_at(i);
}

bool import_flag_applies(const ImportFlag *flag, const ImportOptions *resolved)
{
    for (size_t i = 0; source_kind_at(i); i++)
        if (flag_is_listed(source_kind_at(i)->named_by, flag))
            return true;
    const SourceKind *kind = source_kind_find(resolved->as);
    return !kind || import_options_get(resolved, flag) || source_kind_takes(kind, flag);
}

GOptionEntry *import_options_entries(ImportOptions *options)
{
    GOptionEntry *entries = g_new0(GOptionEntry, all_flags()->len + 1);
    for (size_t i = 0; import_flag_at(i); i++) {
        const ImportFlag *flag = import_flag_at(i);
        entries[i] = (GOptionEntry){.long_name = flag->name,
                                    .arg = G_OPTION_ARG_FILENAME,
                                    .arg_data = import_options_place(options, flag),
                                    .description = _(flag->help),
                                    .arg_description = flag->placeholder};
    }
    return entries;
}

static bool is_choice(const ImportFlag *flag, const char *text)
{
    for (const Choice *choice = flag->choices; choice && choice->name; choice++)
        if (g_str_equal(choice->name, text))
            return true;
    return false;
}

static bool check_choice(const ImportFlag *flag, const char *text, GError **error)
{
    if (!text || !flag->choices || flag->names_array || is_choice(flag, text))
        return true;
    g_autoptr(GString) others = g_string_new(flag->choices->name);
    const Choice *last = flag->choices + 1;
    for (; last[1].name; last++)
        g_string_append_printf(others, ", %s", last->name);
    return app_fail(error, APP_ERROR_USAGE, _("--%s takes %s or %s"), flag->name, others->str,
                    last->name);
}

bool import_options_check(const ImportOptions *options, const char *path, GError **error)
{
    Shape shape;
    double share;
    for (size_t i = 0; import_flag_at(i); i++)
        if (!check_choice(import_flag_at(i), import_options_get(options, import_flag_at(i)), error))
            return false;
    if (options->shape && !parse_shape(options->shape, &shape))
        return app_fail(error, APP_ERROR_USAGE,
                        _("--shape takes a height and width such as 12x16, or a signal's length"));
    if (options->keep && !parse_share(options->keep, &share))
        return app_fail(error, APP_ERROR_USAGE,
                        _("--keep takes a share above 0 and up to 1, such as 0.4 or 40%%"));
    if (options->subset && !options->keep)
        return app_fail(error, APP_ERROR_USAGE, _("--subset needs --keep to say how much"));
    if (!!options->matrix + !!options->hadamard + !!options->kspace + !!options->image > 1 ||
        (options->image && options->data))
        return app_fail(error, APP_ERROR_USAGE,
                        _("give only one of --matrix, --hadamard, --kspace and --image, and no "
                          "--data with --image"));
    if (options->kspace && options->pairs)
        return app_fail(error, APP_ERROR_USAGE, _("--pairs does not go with --kspace"));
    return path || options->image || options->data ||
           app_fail(error, APP_ERROR_USAGE, _("give an input file, or --matrix and --data"));
}

static char *absolute_reference(const char *reference)
{
    const char *variable = NULL;
    g_autofree char *path = split_reference(reference, &variable);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
        return g_strdup(reference);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    return g_strconcat(absolute, variable ? ":" : NULL, variable, NULL);
}

GStrv import_options_arguments(const ImportOptions *options, const char *path)
{
    GPtrArray *arguments = g_ptr_array_new();
    if (path)
        g_ptr_array_add(arguments, g_canonicalize_filename(path, NULL));
    for (size_t i = 0; import_flag_at(i); i++) {
        const ImportFlag *flag = import_flag_at(i);
        const char *text = import_options_get(options, flag);
        if (!text)
            continue;
        const bool names_array = flag->names_array && !is_choice(flag, text);
        g_ptr_array_add(arguments, g_strconcat("--", flag->name, NULL));
        g_ptr_array_add(arguments, names_array ? absolute_reference(text) : g_strdup(text));
    }
    g_ptr_array_add(arguments, NULL);
    return (GStrv)g_ptr_array_free(arguments, false);
}

bool import_options_parse(ImportOptions *options, const char *const *arguments, const char **path,
                          GError **error)
{
    *path = *arguments && !g_str_has_prefix(*arguments, "--") ? *arguments++ : NULL;
    for (; *arguments; arguments += 2) {
        const ImportFlag *flag =
            g_str_has_prefix(*arguments, "--") ? import_flag_find(*arguments + 2) : NULL;
        if (!flag || !arguments[1])
            return app_fail(error, APP_ERROR_USAGE, _("“%s” is not an import flag with a value"),
                            *arguments);
        import_options_set(options, flag, arguments[1]);
    }
    return true;
}
