#include "app/problem/source.h"

#include "app/formats/picture.h"

Source *source_from_original(const char *title, double *original, size_t height, size_t width,
                             bool is_signal)
{
    Source *source = g_atomic_rc_box_new0(Source);
    source->title = g_utf8_make_valid(title, -1);
    source->original = original;
    source->height = height;
    source->width = width;
    source->is_signal = is_signal;
    source->notices = g_ptr_array_new_with_free_func(g_free);
    return source;
}

Source *source_from_problem(const char *title, Problem *problem)
{
    Source *source = source_from_original(title, NULL, problem->spec.height, problem->spec.width,
                                          problem->is_signal);
    source->measured = problem_ref(problem);
    source->sample_rate = problem->sample_rate;
    notices_extend(source->notices, problem->notices);
    return source;
}

Source *source_from_rgba(const char *title, const uint8_t *pixels, size_t height, size_t width,
                         size_t stride, GError **error)
{
    g_auto(Picture) picture = {0};
    if (!picture_begin(&picture, height, width, error))
        return NULL;
    const PixelFormat format = {
        .type = {'u', 1}, .channels = 4, .colour = true, .alpha = true, .white = 255};
    for (size_t row = 0; row < height; row++)
        picture_put(&picture, row, 0, pixels + row * stride, width, &format);
    Source *source =
        source_from_original(title, g_steal_pointer(&picture.array->values), height, width, false);
    picture_add_notices(&picture, source->notices);
    return source;
}

Source *source_ref(Source *source)
{
    return g_atomic_rc_box_acquire(source);
}

static void clear_source(void *data)
{
    Source *source = data;
    g_free(source->title);
    g_strfreev(source->arguments);
    g_clear_pointer(&source->measured, problem_unref);
    g_free(source->original);
    g_ptr_array_unref(source->notices);
}

void source_unref(Source *source)
{
    g_atomic_rc_box_release_full(source, clear_source);
}
