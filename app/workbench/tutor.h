/* Plays a lesson on the workbench. Opening anything else ends it. */
#pragma once

#include "app/workbench/document.h"
#include "app/workbench/figures.h"
#include "app/workbench/lesson.h"

#define APP_TYPE_TUTOR (tutor_get_type())
G_DECLARE_FINAL_TYPE(Tutor, tutor, APP, TUTOR, GObject)

/* A lesson's runs are not work to be saved, so the tutor keeps the document clean. */
Tutor *tutor_new(Workbench *workbench, Document *document);
/* Takes the lesson; NULL ends the one that is playing. */
void tutor_play(Tutor *tutor, Lesson *lesson);
/* Does nothing past either end. */
void tutor_go(Tutor *tutor, int step);
/* Makes the change that the step invites. */
void tutor_try(Tutor *tutor);

/* NULL while no lesson plays. */
const Lesson *tutor_lesson(const Tutor *tutor);
const LessonStep *tutor_step(const Tutor *tutor);
int tutor_position(const Tutor *tutor);
FigureScope tutor_scope(const Tutor *tutor);
/* Whether the step's own solves are done. */
bool tutor_is_ready(const Tutor *tutor);
/* Whether the user has changed something, and it came out as the step says it will. */
bool tutor_has_outcome(const Tutor *tutor);
