#pragma once

#include <json-glib/json-glib.h>

/* Indented JSON that ends with a line break. */
char *json_text(JsonObject *object);
