/* A picture or a sound, to be sampled. */
#include "app/import/pattern-match.h"
#include "app/import/picture-array.h"
#include "app/import/reduce.h"
#include "app/import/source-kinds.h"
#include "app/problem/operator-rules.h"

static bool holds_sparse(const DataFile *file)
{
    for (guint i = 0; i < file->arrays->len; i++)
        if (((const Array *)file->arrays->pdata[i])->kind == ARRAY_SPARSE)
            return true;
    return false;
}

static bool recognise(const Import *import)
{
    const DataFile *file = import->input;
    /* Whether large arrays are patterns and readings is settled once they are read. */
    if (!file || import->options.data || (file_is_outline(file) && file->arrays->len > 1))
        return false;
    if (file->format == FORMAT_TEXT || count_arrays(file, 2, 3) == 0)
        return true;
    return count_arrays(file, 1, 1) == 0 && !import_has_match(import) &&
           !(holds_sparse(file) && count_arrays(file, 2, 3) > 1);
}

static Problem *read_original(Import *import)
{
    Variable variable;
    if (!import_locate(import, import->options.image, &variable) ||
        !import_choose(import, &variable, count_arrays(variable.file, 2, 3) ? 2 : 1, 3, "image"))
        return NULL;
    import->data = variable;
    g_autoptr(Array) picture = import_picture(import, variable, true);
    Problem *original = picture ? original_from_array(picture, import->error) : NULL;
    if (!original)
        return NULL;
    g_autofree char *text = variable_describe(variable);
    if (!import->options.image && file_needs_import(variable.file))
        notice(import->notices,
               original->is_signal ? _("With no patterns and readings to pair, %s was opened as a "
                                       "signal to be sampled.")
                                   : _("With no patterns and readings to pair, %s was opened as an "
                                       "image to be sampled."),
               text);
    replace_text(&import->options.image, import_reference(import, variable));
    import_take_notices(import, variable.file, true);
    original->sample_rate = variable.file->sample_rate;
    return original;
}

static char *describe(const Problem *original)
{
    g_autofree char *shape = problem_describe_shape(original);
    return g_strdup_printf(original->is_signal ? _("Read as a signal of %s, to be sampled.")
                                               : _("Read as an image of %s, to be sampled."),
                           shape);
}

static bool takes_setting(const Source *source, const Settings *settings, const Setting *setting)
{
    const PdncgOperatorInfo *info = pdncg_operator_find(settings->operator_name);
    if (setting->is_for_pictures)
        return false;
    if (g_str_equal(setting->name, "size"))
        return !source->content->is_signal || info->domain == PDNCG_DOMAIN_WALSH;
    /* One view of a single row has a reading for each pixel already. */
    if (g_str_equal(setting->name, "ratio") && info->domain == PDNCG_DOMAIN_RAYS)
        return source->content->spec.height > 1;
    if (g_str_equal(setting->name, "colour"))
        return problem_channels(source->content) > 1;
    return operator_takes_setting(info, setting->name);
}

const SourceKind original_source = {
    .name = "original",
    .title = N_("An original, to be sampled"),
    .is_original = true,
    .named_by = "image",
    .takes = "slice",
    .recognise = recognise,
    .read = read_original,
    .reads_slices = true,
    .describe = describe,
    .make = reduce_original,
    .takes_setting = takes_setting,
};
