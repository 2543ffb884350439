/* The examples that the program generates. The first is the phantom that the window opens on. */
#pragma once

#include "app/problem/source.h"

typedef struct {
    const char *name, *title, *description;
    const char *group;               /* its field, which heads a menu */
    const char *settings;            /* for settings_apply, over the defaults */
    Source *(*make)(GError **error); /* use example_source */
} Example;

/* NULL past the last. */
const Example *example_at(size_t index);
bool example_begins_group(size_t index);
/* Fails with APP_ERROR_USAGE. */
const Example *example_find(const char *name, GError **error);
Source *example_source(const Example *example, GError **error);
Settings example_settings(const Example *example);
