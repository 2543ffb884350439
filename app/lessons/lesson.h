/* A lesson, read from a text file. docs/lessons.md describes the format. */
#pragma once

#include "app/solving/sweep.h"

/* In an outcome, this marks a quantity as it was before the change. */
#define QUANTITY_BEFORE "before."

/* The texts may hold {quantities}. What a step does not have is NULL. */
typedef struct {
    char *group; /* in the file */
    char *title, *text, *claim;
    char *example;
    Settings settings;
    bool has_rival;
    Settings rival; /* solved first, to compare with */
    char *view;
    GStrv pictures, plots;
    Sweep sweep; /* with no axes if there is none */
    GStrv race;
    char *invitation, *change; /* `change` is for settings_apply */
    char *outcome, *outcome_claim;
    GPtrArray *quantities; /* the names of all that it quotes, before or after the change */
} LessonStep;

typedef struct {
    char *title;
    char *file_name; /* for messages; NULL unless it was loaded */
    char *next;      /* the lesson that follows, or NULL; once loaded, a URI */
    GArray *steps;   /* LessonStep; at least one */
} Lesson;

/* Both check all that can be checked without solving or a window. */
Lesson *lesson_parse(const char *text, size_t size, GError **error);
Lesson *lesson_load(const char *uri, GError **error);
void lesson_free(Lesson *lesson);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lesson, lesson_free)
