/* The JSON that describes a project, and what saving and loading share. */
#pragma once

#include "app/project/project.h"

#include <json-glib/json-glib.h>

/* The newest. A file gets the lowest version that no older release would misread, so members that
 * may be passed over need no new one. */
enum {
    PROJECT_VERSION = 3
};

typedef enum {
    FIELD_REAL,
    FIELD_LONG,
    FIELD_SWITCH,
} FieldType;

/* A plain member of a Run. */
typedef struct {
    const char *name;
    FieldType type;
    size_t offset;
} RunField;

/* NULL past the last. */
const RunField *run_field_at(size_t index);
/* NULL past the last PdncgStatus. */
const char *manifest_status_name(size_t status);
size_t history_columns(void);
/* Where one side of a run's spectrum is kept. */
char *manifest_spectrum_folder(const char *run_prefix, size_t index, int side);
int manifest_version_for_settings(const Settings *settings);

/* JSON has no NaN or infinity, so those are strings. */
void manifest_set_real(JsonObject *object, const char *name, double value);
void manifest_set_texts(JsonObject *object, const char *name, const GPtrArray *texts);
/* Words of a command line, which need not be UTF-8. `arguments` may be NULL. */
void manifest_set_arguments(JsonObject *object, const char *name, char *const *arguments);
/* The sentences go in `warnings`, and the remedies in `remedies`. */
void manifest_set_warnings(JsonObject *object, const GPtrArray *warnings);
void manifest_set_settings(JsonObject *object, const char *name, const Settings *settings);
/* Appends an empty object to the array of that name, which is made if need be. */
JsonObject *manifest_append(JsonObject *object, const char *name);

JsonNode *manifest_parse(const char *text, GError **error);

/* These take any object, or NULL, and give NAN, NULL or nothing for what is absent or mistyped. */
double manifest_real(JsonObject *object, const char *name);
bool manifest_switch(JsonObject *object, const char *name);
const char *manifest_text(JsonObject *object, const char *name);
JsonObject *manifest_object(JsonObject *object, const char *name);
size_t manifest_length(JsonObject *object, const char *name);
JsonObject *manifest_item(JsonObject *object, const char *name, size_t index);
void manifest_texts(JsonObject *object, const char *name, GPtrArray *texts);
/* A remedy that cannot be applied is left out. */
void manifest_warnings(JsonObject *object, GPtrArray *warnings);
/* NULL if there are none. */
GStrv manifest_arguments(JsonObject *object, const char *name);
/* -1 unless it is a whole number from 0 and below `limit`. */
long manifest_index(JsonObject *object, const char *name, size_t limit);
/* Settings that are absent keep their defaults. */
bool manifest_settings(JsonObject *object, const char *name, Settings *settings, GError **error);
