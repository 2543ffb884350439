/* A finished run as JSON. */
#pragma once

#include "app/solving/run.h"

#include <json-glib/json-glib.h>

/* A number that is not finite becomes null. */
JsonObject *report_of(const Run *run);
bool report_write(JsonObject *report, const char *path, GError **error);
