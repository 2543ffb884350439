/* The menus that are filled from tables and files. */
#pragma once

#include <gio/gio.h>

void menu_fill_examples(GMenu *menu);
void menu_fill_lessons(GMenu *menu);
/* Keeps the menu in step with the preferences' recent files. */
void menu_follow_recent(GMenu *menu, GSettings *preferences);
void recent_files_add(GSettings *preferences, const char *path);
