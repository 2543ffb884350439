#include "ui/shell/menus.h"

#include "app/lessons/lesson.h"
#include "app/simulate/examples.h"
#include "ui/widgets/support.h"

enum {
    MOST_RECENT = 8
};

static const char RECENT_KEY[] = "recent-files";

/* In a menu an underscore would mark a mnemonic. */
static void append_item(GMenu *menu, const char *title, const char *action, const char *target)
{
    g_autoptr(GString) label = g_string_new(title);
    g_string_replace(label, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
    g_menu_item_set_action_and_target(item, action, "s", target);
    g_menu_append_item(menu, item);
}

void menu_fill_examples(GMenu *menu)
{
    g_autoptr(GMenu) field = NULL;
    const Example *example = NULL;
    for (size_t i = 0; (example = example_at(i)); i++) {
        if (example_begins_group(i)) {
            g_clear_object(&field);
            field = g_menu_new();
            g_menu_append_submenu(menu, _(example->group), G_MENU_MODEL(field));
        }
        append_item(field, _(example->title), "file.example", example->name);
    }
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void menu_fill_lessons(GMenu *menu)
{
    g_auto(GStrv) names = g_resources_enumerate_children(RESOURCE_PATH "/lessons", 0, NULL);
    qsort(names, g_strv_length(names), sizeof *names, by_name);
    for (char **name = names; *name; name++) {
        g_autofree char *uri = g_strconcat("resource://" RESOURCE_PATH "/lessons/", *name, NULL);
        g_autoptr(Lesson) lesson = lesson_load(uri, NULL);
        if (lesson)
            append_item(menu, lesson->title, "file.lesson", uri);
    }
}

static void fill_recent(GMenu *menu, const char *key, GSettings *preferences)
{
    g_auto(GStrv) uris = g_settings_get_strv(preferences, key);
    g_menu_remove_all(menu);
    for (char **uri = uris; *uri; uri++) {
        g_autofree char *path = g_filename_from_uri(*uri, NULL, NULL);
        g_autofree char *name = path ? g_filename_display_basename(path) : NULL;
        if (name)
            append_item(menu, name, "file.open", *uri);
    }
}

void menu_follow_recent(GMenu *menu, GSettings *preferences)
{
    g_signal_connect_object(preferences, "changed::recent-files", G_CALLBACK(fill_recent), menu,
                            G_CONNECT_SWAPPED);
    fill_recent(menu, RECENT_KEY, preferences);
}

void recent_files_add(GSettings *preferences, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *uri = g_file_get_uri(file);
    g_auto(GStrv) earlier = g_settings_get_strv(preferences, RECENT_KEY);
    const char *uris[MOST_RECENT + 1] = {uri};
    for (size_t i = 0, count = 1; earlier[i] && count < MOST_RECENT; i++)
        if (!g_str_equal(earlier[i], uri))
            uris[count++] = earlier[i];
    g_settings_set_strv(preferences, RECENT_KEY, uris);
}
