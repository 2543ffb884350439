#include "app/problem/source.h"

#include "app/base/inputs.h"
#include "app/images/stored-image.h"
#include "app/problem/planes.h"

Source *source_from_problem(const char *title, Problem *content)
{
    Source *source = g_atomic_rc_box_new0(Source);
    source->title = g_utf8_make_valid(title, -1);
    source->kind = g_intern_static_string(content->b ? "set" : "original");
    source->content = problem_ref(content);
    source->inputs = g_ptr_array_new_with_free_func((GDestroyNotify)inputs_unref);
    source->measured = content->b ? content : NULL;
    return source;
}

Source *source_from_original(const char *title, double *original, size_t height, size_t width,
                             bool is_signal)
{
    g_autoptr(Problem) content = problem_new("pixels", height, width, is_signal);
    content->truth = original;
    return source_from_problem(title, content);
}

Problem *original_from_array(const Array *array, GError **error)
{
    if (!array_is_numeric(array) || array_count(array) == 0 || array->rank < 1 || array->rank > 3 ||
        (array->rank == 3 && array->dims[2] > PDNCG_MAX_PLANES)) {
        g_autofree char *label = array_label(array);
        app_fail(error, APP_ERROR_INPUT, _("%s is neither a picture nor a signal"), label);
        return NULL;
    }
    const bool is_signal = array->rank == 1;
    g_autoptr(Problem) original =
        problem_new("pixels", is_signal ? 1 : array->dims[0], array->dims[!is_signal], is_signal);
    original->spec.channels = array->rank == 3 ? array->dims[2] : 0;
    original->truth = array_in_shape(array, original, false, error);
    return original->truth ? g_steal_pointer(&original) : NULL;
}

Source *source_from_rgba(const char *title, const uint8_t *pixels, size_t height, size_t width,
                         size_t stride, GError **error)
{
    g_autoptr(StoredImage) image = stored_image_from_rgba(pixels, height, width, stride, error);
    g_autoptr(Array) values = image ? stored_image_values(image, error) : NULL;
    g_autoptr(Problem) original = values ? original_from_array(values, error) : NULL;
    if (!original)
        return NULL;
    /* The first plane of a grey picture is all of it. */
    if (!stored_image_has_colour(image))
        original->spec.channels = 0;
    for (size_t i = 0; i < problem_unknowns(original); i++)
        original->truth[i] /= image->format.white;
    if (stored_image_has_transparency(image))
        notice(original->notices, _("Transparency was ignored."));
    return source_from_problem(title, original);
}

Source *source_ref(Source *source)
{
    return g_atomic_rc_box_acquire(source);
}

static void clear_source(void *data)
{
    Source *source = data;
    g_free(source->title);
    g_ptr_array_unref(source->inputs);
    g_strfreev(source->arguments);
    g_strfreev(source->slice_arguments);
    if (source->files)
        source->release_files(source->files);
    problem_unref(source->content);
}

void source_unref(Source *source)
{
    g_atomic_rc_box_release_full(source, clear_source);
}
