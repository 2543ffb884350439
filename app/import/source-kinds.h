/* The kinds of source. Each is one file in kinds/ and one line in source-kinds.c. The command's
 * flags, `pdncg info`, the import dialog and the left panel are drawn from this table. */
#pragma once

#include "app/import/variables.h"
#include "app/problem/source.h"

typedef struct {
    const char *name, *title; /* a choice of --as; pass the title through _() */
    bool is_original;         /* its content has only a truth */
    /* Names of flags, with spaces between them. */
    const char *named_by; /* giving one of these asks for this kind */
    const char *takes;    /* the shared flags that apply */
    const char *ignores;  /* those that do not, but are let pass with a note */
    /* Ended by a NULL name; or NULL. Read one with import_options_get. */
    const ImportFlag *own_flags;
    /* Whether import->data.file looks like this kind. NULL if it must be asked for. */
    bool (*recognise)(const Import *import);
    /* The source's content: all the readings, in which NaN marks one that is missing, or only a
     * truth. Gaps, repeats, --truth and --keep are dealt with afterwards. */
    Problem *(*read)(Import *import);
    /* Large arrays of the input are left in the file for `recognise` and `read`: see slices.h. */
    bool reads_slices;
    /* What it recognises says enough, so the window asks no questions. */
    bool opens_unasked;
    /* One sentence, for `pdncg info`. NULL for the usual one about readings. */
    char *(*describe)(const Problem *content);
    /* The problem for these settings; if it has only a truth, that is then sampled. NULL to take
     * the content as it is. */
    Problem *(*make)(const Source *source, const Settings *settings, GError **error);
    /* Whether a SETTING_SAMPLING setting has a say in `make`. NULL if none has. */
    bool (*takes_setting)(const Source *source, const Settings *settings, const Setting *setting);
} SourceKind;

/* In the order in which they try a file. NULL past the last, or for an unknown name. */
const SourceKind *source_kind_at(size_t index);
const SourceKind *source_kind_find(const char *name);
const SourceKind *source_kind_of(const Source *source);
/* Whether the window can open it with no flags. `file` may be an outline. */
bool file_opens_unasked(Importer *importer, const DataFile *file);
/* Whether `names`, one of a kind's lists, has the flag. */
bool flag_is_listed(const char *names, const ImportFlag *flag);
bool source_kind_takes(const SourceKind *kind, const ImportFlag *flag);
