/* A lesson, read from a text file. docs/lessons.md describes the format. */
#pragma once

#include "app/solving/sweep.h"

/* The texts may hold {figures}. What a step does not have is NULL. */
typedef struct {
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
} LessonStep;

typedef struct {
    char *title;
    GArray *steps; /* LessonStep; at least one */
} Lesson;

/* Checks all that can be checked without solving. */
Lesson *lesson_load(const char *uri, GError **error);
void lesson_free(Lesson *lesson);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lesson, lesson_free)
