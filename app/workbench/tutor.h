/* Plays a lesson on the workbench. Opening anything else ends it. */
#pragma once

#include "app/workbench/document.h"
#include "app/workbench/lesson.h"
#include "app/workbench/prose.h"

#define APP_TYPE_TUTOR (tutor_get_type())
G_DECLARE_FINAL_TYPE(Tutor, tutor, APP, TUTOR, GObject)

/* A lesson's runs are not work to be saved, so the tutor keeps the document clean. */
Tutor *tutor_new(Workbench *workbench, Document *document);
/* Takes the lesson; NULL ends the one that is playing. */
void tutor_play(Tutor *self, Lesson *lesson);
/* Does nothing past either end. */
void tutor_go(Tutor *self, int position);
/* Makes the change that the step invites, once the step's own figures are in. */
void tutor_try(Tutor *self);

/* NULL while no lesson plays. */
const Lesson *tutor_lesson(const Tutor *self);
const LessonStep *tutor_step(const Tutor *self);
int tutor_position(const Tutor *self);
/* Whether figures are still to come. */
bool tutor_is_working(const Tutor *self);
/* The figures of the step as it was set up. They stay when the user changes something. */
FigureReader tutor_own_figures(Tutor *self);
/* The figures as they are now, and with FIGURE_BEFORE the step's own. */
FigureReader tutor_live_figures(Tutor *self);
/* Whether the user has made the change invited, and it came out as the step says it will. */
bool tutor_has_outcome(Tutor *self);
