#include "tests/fuzz/targets.h"

#include "app/arrays/sparse.h"
#include "app/formats/mat-layout.h"
#include "app/formats/npy.h"
#include "app/formats/readers.h"
#include "app/images/codecs.h"
#include "app/import/import.h"
#include "app/inspect/layers.h"
#include "app/inspect/run-picture.h"
#include "app/inspect/run-summary.h"
#include "app/jobs/timeline.h"
#include "app/lessons/lesson-text.h"
#include "app/lessons/lesson.h"
#include "app/project/load.h"
#include "app/solving/engine.h"

#include <math.h>
#include <string.h>

static bool outcome(bool accepted, const GError *error)
{
    g_assert_true(accepted == (error == NULL));
    g_assert_true(accepted || (*error->message && g_utf8_validate(error->message, -1, NULL)));
    return accepted;
}

static bool run_reader(bool (*read)(const Input *, GError **), const uint8_t *bytes, size_t size)
{
    g_autoptr(DataFile) file = data_file_new("input");
    g_autoptr(GError) error = NULL;
    const bool accepted = read(&(Input){file, bytes, size}, &error);
    for (guint i = 0; accepted && i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        g_assert_true(g_utf8_validate(array->name, -1, NULL));
        if (!array_is_numeric(array))
            continue;
        g_assert_cmpuint(array_count(array), <=, size);
        g_autofree double *values = array_to_reals(array, NULL);
        g_assert_nonnull(values);
    }
    return outcome(accepted, error);
}

static bool run_npy(const uint8_t *bytes, size_t size)
{
    return run_reader(read_npy, bytes, size);
}

static bool run_text(const uint8_t *bytes, size_t size)
{
    return run_reader(read_text, bytes, size);
}

static bool run_outline(const uint8_t *bytes, size_t size)
{
    if (!looks_like_mat(bytes, size))
        return exif_orientation(bytes, size) != 0;
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) objects = g_ptr_array_new_with_free_func(g_free);
    MatOutline outline = {.objects = objects};
    const bool accepted = mat_outline(bytes, size, &outline, &error);
    g_assert_cmpuint(outline.variables, <=, size / 8);
    if (accepted && outline.needs_mending) {
        g_autofree char *mended = NULL;
        size_t length = 0;
        FILE *copy = open_memstream(&mended, &length);
        mat_write_mended(bytes, size, copy);
        g_assert_cmpint(fclose(copy), ==, 0);
        g_assert_true(mat_outline((const uint8_t *)mended, length, &outline, NULL));
    }
    return outcome(accepted, error);
}

/* The .hdr, a zero byte, and the .cfl. */
static bool read_joined_cfl(const Input *input, GError **error)
{
    g_autofree char *header = g_strndup((const char *)input->bytes, input->size);
    const size_t start = MIN(strlen(header) + 1, input->size);
    return read_cfl_pair(&(Input){input->file, input->bytes + start, input->size - start}, header,
                         error);
}

static bool run_cfl(const uint8_t *bytes, size_t size)
{
    return run_reader(read_joined_cfl, bytes, size);
}

static bool read_netpbm_frames(const Input *input, GError **error)
{
    DataFile *file = input->file;
    const ImageInput frames = {"",   "",           input->bytes, input->size,
                               NULL, file->images, file->notices};
    (void)looks_like_netpbm(input->bytes, input->size);
    return read_netpbm(&frames, error) &&
           data_file_add(file, stored_images_luminance(file->images, NULL, error));
}

static bool run_netpbm(const uint8_t *bytes, size_t size)
{
    return run_reader(read_netpbm_frames, bytes, size);
}

static void add_entry(DataFile *file, const char *start, const char *end)
{
    const char *newline = memchr(start, '\n', (size_t)(end - start));
    if (!newline)
        return;
    g_autofree char *name = g_utf8_make_valid(start, newline - start);
    const Input input = {file, (const uint8_t *)newline + 1, (size_t)(end - newline - 1)};
    if (g_str_equal(name, PROJECT_MANIFEST) || g_str_equal(name, "flags")) {
        g_autofree char *text = g_strndup(newline + 1, input.size);
        g_ptr_array_add(file->arrays, array_new_text(name, ARRAY_TEXT, text));
    } else if (read_npy(&input, NULL)) {
        Array *array = file->arrays->pdata[file->arrays->len - 1];
        g_free(array->name);
        array->name = g_steal_pointer(&name);
    }
}

/* A small input can describe a huge problem, which is valid but only slows the search. */
static bool describes_much(const DataFile *file)
{
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        double product = 1;
        for (size_t k = 0; g_str_has_suffix(array->name, "shape") && array_is_numeric(array) &&
                           k < MIN(2, array_count(array));
             k++)
            product *= fmax(1, array_get(array, k));
        if (product > 4096 && product < 1e15)
            return true;
    }
    return false;
}

static DataFile *read_entries(const uint8_t *bytes, size_t size)
{
    g_autoptr(DataFile) file = data_file_new("input");
    file->format = FORMAT_NPZ;
    const size_t gap = strlen(ENTRY_SEPARATOR);
    const char *end = (const char *)bytes + size;
    for (const char *at = memmem(bytes, size, ENTRY_SEPARATOR, gap), *next; at; at = next) {
        next = memmem(at + gap, (size_t)(end - at) - gap, ENTRY_SEPARATOR, gap);
        add_entry(file, at + gap, next ? next : end);
    }
    g_autoptr(GError) error = NULL;
    const bool gathered = !describes_much(file) && sparse_gather_scipy(file->arrays, &error);
    return gathered ? g_steal_pointer(&file) : NULL;
}

/* A line for each flag. Arrays are named within the input, so that no other file is opened. */
static ImportOptions read_flags(const Array *entry)
{
    ImportOptions options = {0};
    g_auto(GStrv) lines = g_strsplit(entry && entry->text ? entry->text : "", "\n", -1);
    for (size_t i = 0; lines[i] && import_flag_at(i); i++) {
        const bool names_array = g_str_has_prefix(import_flag_at(i)->placeholder, "FILE") &&
                                 !g_str_equal(lines[i], "all");
        g_autofree char *text =
            g_strconcat(names_array ? ":" : "", g_strdelimit(lines[i], "/:", '_'), NULL);
        if (*lines[i] && strlen(lines[i]) <
                             (import_flag_at(i)->offset == offsetof(ImportOptions, shape) ? 6 : 20))
            import_options_set(&options, import_flag_at(i), text);
    }
    return options;
}

static bool run_archive(const uint8_t *bytes, size_t size)
{
    g_autoptr(DataFile) file = read_entries(bytes, size);
    if (!file)
        return false;
    g_auto(ImportOptions) options = read_flags(data_file_find(file, "flags"));
    g_autoptr(Importer) importer = importer_new();
    importer_keep(importer, file);
    g_autoptr(GError) error = NULL;
    g_autoptr(Source) source = importer_open(importer, file->path, &options, NULL, NULL, &error);
    if (source && source->measured) {
        problem_check(source->measured, &error);
        g_assert_true(!error || strstr(error->message, "finite"));
        g_clear_error(&error);
        g_free(problem_checksum(source->measured));
    }
    return outcome(source != NULL, error);
}

/* Reads every value, so that a sanitizer sees one that is out of bounds. */
static void look_at(Field *field)
{
    if (!field)
        return;
    volatile double sum = 0;
    for (size_t i = 0; i < field_count(field); i++)
        sum = sum + field_at(field, i) + (field->angles ? field->angles[i] : 0);
    field_unref(field);
}

/* All that the panes and the list of runs work out from a run. */
static void show_run(Run *run)
{
    g_autoptr(Engine) engine = engine_new();
    look_at(run_thumbnail(run, 8));
    g_free(run_describe_quality(run, " "));
    g_free(run_describe_cost(run));
    g_assert_nonnull(run_describe_ending(run));
    for (guint frame = 0; frame < timeline_length(run); frame++) {
        g_autoptr(Iterate) iterate = timeline_frame(run, frame);
        g_free(run_describe_progress(run, iterate));
        look_at(field_of_iterate(run->problem, iterate));
        for (Layer layer = frame ? LAYER_RESIDUAL : 0; layer < LAYER_COUNT; layer++)
            look_at(layer_compute(layer, run->problem, &run->used, iterate));
        Settings alone = run->used;
        alone.threads = 1;
        engine_visit(engine, run->problem, &alone, iterate, NULL);
    }
}

static void show_project(const Project *project)
{
    for (guint i = 0; i < project->runs->len; i++)
        show_run(project->runs->pdata[i]);
    for (guint i = 0; i < project->sweeps->len; i++) {
        const ProjectSweep *sweep = project->sweeps->pdata[i];
        for (size_t point = 0; point < sweep_points(&sweep->sweep); point++)
            if (sweep->runs[point])
                show_run(sweep->runs[point]);
    }
}

static bool run_project(const uint8_t *bytes, size_t size)
{
    g_autoptr(DataFile) file = read_entries(bytes, size);
    if (!file)
        return false;
    g_autoptr(GError) error = NULL;
    g_autoptr(Project) project = project_from_entries(file, &error);
    if (project) {
        g_autoptr(Project) copy = project_snapshot(project);
        g_assert_cmpint(copy->selected, <, (int)copy->runs->len);
        show_project(project);
    }
    return outcome(project != NULL, error);
}

static bool read_one(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const char *name, double *value)
{
    *value = 1;
    return true;
}

/* What the parser accepts, the window can show. */
static bool run_lesson(const uint8_t *bytes, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Lesson) lesson = lesson_parse((const char *)bytes, size, &error);
    for (guint i = 0; lesson && i < lesson->steps->len; i++) {
        const LessonStep *step = &g_array_index(lesson->steps, LessonStep, i);
        const QuantityReader reader = {read_one};
        g_autofree char *text = lesson_text_fill(step->text, reader, NULL);
        g_assert_true(g_utf8_validate(text, -1, NULL) && g_utf8_validate(step->title, -1, NULL));
        g_assert_cmpint(claim_judge(step->claim, reader, NULL), !=, VERDICT_MALFORMED);
    }
    return outcome(lesson != NULL, error);
}

const FuzzTarget *fuzz_target_at(size_t index)
{
    static const FuzzTarget targets[] = {
        {"npy", run_npy, add_npy_seeds},
        {"text", run_text, add_text_seeds},
        {"outline", run_outline, add_outline_seeds},
        {"cfl", run_cfl, add_cfl_seeds},
        {"netpbm", run_netpbm, add_netpbm_seeds},
        {"archive", run_archive, add_archive_seeds},
        {"kspace", run_kspace, add_kspace_seeds},
        {"ismrmrd", run_ismrmrd, add_ismrmrd_seeds},
        {"sinogram", run_sinogram, add_sinogram_seeds},
        {"project", run_project, add_project_seeds},
        {"lesson", run_lesson, add_lesson_seeds},
    };
    return index < G_N_ELEMENTS(targets) ? &targets[index] : NULL;
}
