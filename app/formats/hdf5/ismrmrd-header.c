#include "app/formats/hdf5/ismrmrd-header.h"

#include <math.h>
#include <string.h>

typedef struct {
    IsmrmrdHeader *header;
    GString *path; /* of the open elements, without their prefixes */
    int encodings;
} Parsing;

#define PLACE(field) offsetof(IsmrmrdHeader, field)

/* One that ends with a slash has x, y and z inside. */
static const struct {
    const char *path;
    size_t offset;
    bool is_text;
} ELEMENTS[] = {
    {"encodedSpace/matrixSize/", PLACE(encoded_size)},
    {"encodedSpace/fieldOfView_mm/", PLACE(encoded_view)},
    {"reconSpace/matrixSize/", PLACE(wanted_size)},
    {"reconSpace/fieldOfView_mm/", PLACE(wanted_view)},
    {"encodingLimits/kspace_encoding_step_1/center", PLACE(centre[1])},
    {"encodingLimits/kspace_encoding_step_2/center", PLACE(centre[2])},
    {"trajectory", PLACE(trajectory), true},
    {"trajectoryDescription/identifier", PLACE(description), true},
    {"parallelImaging/multiband/multiband_factor", PLACE(multiband)},
    {"parallelImaging/calibrationMode", PLACE(calibration), true},
};

static const char ENCODING[] = "/ismrmrdHeader/encoding/";

static void enter(G_GNUC_UNUSED GMarkupParseContext *context, const char *name,
                  G_GNUC_UNUSED const char **attributes, G_GNUC_UNUSED const char **values,
                  void *data, G_GNUC_UNUSED GError **error)
{
    Parsing *parsing = data;
    const char *colon = strchr(name, ':');
    g_string_append_printf(parsing->path, "%s/", colon ? colon + 1 : name);
    parsing->encodings += g_str_equal(parsing->path->str, ENCODING);
    /* Until its factor is read. */
    if (parsing->encodings == 1 &&
        g_str_has_suffix(parsing->path->str, "/parallelImaging/multiband/"))
        parsing->header->multiband = 2;
}

static void leave(G_GNUC_UNUSED GMarkupParseContext *context, G_GNUC_UNUSED const char *name,
                  void *data, G_GNUC_UNUSED GError **error)
{
    GString *path = ((Parsing *)data)->path;
    do
        g_string_truncate(path, path->len - 1);
    while (path->str[path->len - 1] != '/');
}

static void take_text(G_GNUC_UNUSED GMarkupParseContext *context, const char *text, gsize length,
                      void *data, G_GNUC_UNUSED GError **error)
{
    const Parsing *parsing = data;
    if (parsing->encodings != 1 || !g_str_has_prefix(parsing->path->str, ENCODING))
        return;
    const char *path = parsing->path->str + strlen(ENCODING);
    g_autofree char *value = g_strstrip(g_strndup(text, length));
    for (size_t i = 0; *value && i < G_N_ELEMENTS(ELEMENTS); i++) {
        if (!g_str_has_prefix(path, ELEMENTS[i].path))
            continue;
        const char *rest = path + strlen(ELEMENTS[i].path);
        const bool is_whole = g_str_equal(rest, "/");
        void *field = G_STRUCT_MEMBER_P(parsing->header, ELEMENTS[i].offset);
        const double number = g_ascii_strtod(value, NULL);
        if (ELEMENTS[i].is_text && is_whole)
            g_strlcpy(field, g_strcanon(value, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '?'),
                      sizeof parsing->header->trajectory);
        else if (g_str_has_suffix(ELEMENTS[i].path, "/") ? *rest >= 'x' && *rest <= 'z' : is_whole)
            ((double *)field)[is_whole ? 0 : *rest - 'x'] =
                number > 0 && number <= G_MAXUINT16 ? number : 0;
    }
}

bool ismrmrd_header_parse(const char *text, IsmrmrdHeader *header)
{
    static const GMarkupParser parser = {enter, leave, take_text};
    *header = (IsmrmrdHeader){0};
    g_autoptr(GString) path = g_string_new("/");
    Parsing parsing = {header, path};
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &parsing, NULL);
    /* Only the encoding matters, so a fault in a later part, such as a patient's name, does not. */
    const char *start = strchr(text, '<');
    g_markup_parse_context_parse(context, start ? start : "", -1, NULL);
    return parsing.encodings > 0 && !g_str_has_prefix(path->str, ENCODING);
}

bool ismrmrd_check_cartesian(const IsmrmrdHeader *header, GError **error)
{
    if (g_regex_match_simple("EPI|^epi|[a-z]Epi", header->description, 0, 0))
        return app_fail(error, APP_ERROR_INPUT,
                        _("the scan is echo-planar (“%s”), whose ghosts and ramp sampling cannot "
                          "be corrected here"),
                        header->description);
    if (header->multiband > 1)
        return app_fail(error, APP_ERROR_INPUT,
                        _("the scan is multiband, and slices that were excited together cannot be "
                          "separated here"));
    return !*header->trajectory || g_ascii_strcasecmp(header->trajectory, "cartesian") == 0 ||
           app_fail(
               error, APP_ERROR_INPUT,
               _("the scan's trajectory is “%s”, and only Cartesian scans can be reconstructed"),
               header->trajectory);
}

double ismrmrd_oversampling(const IsmrmrdHeader *header, size_t axis)
{
    if (header->encoded_view[axis] > 0 && header->wanted_view[axis] > 0)
        return fmax(1, header->encoded_view[axis] / header->wanted_view[axis]);
    return header->wanted_size[axis] > 0
               ? fmax(1, header->encoded_size[axis] / header->wanted_size[axis])
               : 1;
}
