/* Plays a lesson on the workbench. Opening anything else ends it. */
#pragma once

#include "app/document/document.h"
#include "app/lessons/lesson-text.h"
#include "app/lessons/lesson.h"

#define APP_TYPE_LESSON_PLAYER (lesson_player_get_type())
G_DECLARE_FINAL_TYPE(LessonPlayer, lesson_player, APP, LESSON_PLAYER, GObject)

/* A lesson's runs are not work to be saved, so the player keeps the document clean. */
LessonPlayer *lesson_player_new(Workbench *workbench, Document *document);
/* Takes the lesson; NULL ends the one that is playing. */
void lesson_player_play(LessonPlayer *self, Lesson *lesson);
/* Does nothing past either end. */
void lesson_player_go(LessonPlayer *self, int position);
/* Makes the change that the step invites, once the step's own quantities are in. */
void lesson_player_try(LessonPlayer *self);

/* NULL while no lesson plays. */
const Lesson *lesson_player_lesson(const LessonPlayer *self);
const LessonStep *lesson_player_step(const LessonPlayer *self);
int lesson_player_position(const LessonPlayer *self);
/* Whether quantities are still to come. */
bool lesson_player_is_working(const LessonPlayer *self);
/* The quantities of the step as it was set up. They stay when the user changes something. */
QuantityReader lesson_player_own_quantities(LessonPlayer *self);
/* The quantities as they are now, and with QUANTITY_BEFORE the step's own. */
QuantityReader lesson_player_live_quantities(LessonPlayer *self);
/* Whether the user has made the change invited, and it came out as the step says it will. */
bool lesson_player_has_outcome(LessonPlayer *self);
