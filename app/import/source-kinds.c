#include "app/import/source-kinds.h"

/* The last recognises any file. */
#define SOURCE_KINDS(X)                                                                            \
    X(set)                                                                                         \
    X(sinogram)                                                                                    \
    X(kspace)                                                                                      \
    X(picture)                                                                                     \
    X(original)                                                                                    \
    X(hadamard)                                                                                    \
    X(matrix)

#define DECLARE(name) extern const SourceKind name##_source;
#define LIST(name) &name##_source,

SOURCE_KINDS(DECLARE)
static const SourceKind *const kinds[] = {SOURCE_KINDS(LIST)};

const SourceKind *source_kind_at(size_t index)
{
    return index < G_N_ELEMENTS(kinds) ? kinds[index] : NULL;
}

const SourceKind *source_kind_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_strcmp0(kinds[i]->name, name) == 0)
            return kinds[i];
    return NULL;
}

const SourceKind *source_kind_of(const Source *source)
{
    const SourceKind *kind = source_kind_find(source->kind);
    const bool is_original = !source->content->b;
    /* A damaged project may name a kind that its content cannot be. */
    if (source->content->picture)
        return &picture_source;
    if (kind && kind != &picture_source && kind->is_original == is_original)
        return kind;
    return is_original ? &original_source : &set_source;
}

bool file_opens_unasked(Importer *importer, const DataFile *file)
{
    const Import import = {importer, file, .data = {file}};
    for (size_t i = 0; file_needs_import(file) && i < G_N_ELEMENTS(kinds); i++)
        if (kinds[i]->opens_unasked && kinds[i]->recognise(&import))
            return true;
    return !file_needs_import(file);
}

bool flag_is_listed(const char *names, const ImportFlag *flag)
{
    g_auto(GStrv) list = g_strsplit(names ? names : "", " ", -1);
    return g_strv_contains((const char *const *)list, flag->name);
}

bool source_kind_takes(const SourceKind *kind, const ImportFlag *flag)
{
    for (const ImportFlag *own = kind->own_flags; own && own->name; own++)
        if (g_str_equal(own->name, flag->name))
            return true;
    return flag_is_listed("as", flag) || flag_is_listed(kind->named_by, flag) ||
           flag_is_listed(kind->takes, flag);
}
