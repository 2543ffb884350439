#include "ui/widgets/number-entry.h"

typedef struct {
    EntryTaker take;
    void *owner;
    char *shown;
} State;

static void state_free(void *data)
{
    State *state = data;
    g_free(state->shown);
    g_free(state);
}

static void commit(GtkWidget *entry)
{
    State *state = g_object_get_data(G_OBJECT(entry), "state");
    g_autofree char *text =
        g_strdelimit(g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(entry)))), ",", '.');
    gtk_widget_remove_css_class(entry, "error");
    if (g_str_equal(text, state->shown) || !gtk_widget_get_mapped(entry))
        return;
    g_autofree char *before = g_steal_pointer(&state->shown);
    state->shown = g_strdup(text);
    if (state->take(state->owner, entry, text))
        return;
    g_free(state->shown);
    state->shown = g_steal_pointer(&before);
    gtk_widget_add_css_class(entry, "error");
}

GtkWidget *number_entry_new(const char *name, int width_chars, EntryTaker take, void *owner)
{
    GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", width_chars, "max-width-chars",
                                    width_chars, "xalign", 1.0, "valign", GTK_ALIGN_CENTER, NULL);
    State *state = g_new(State, 1);
    *state = (State){take, owner, g_strdup("")};
    g_object_set_data_full(G_OBJECT(entry), "state", state, state_free);
    widget_describe(entry, name, NULL);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(commit), entry);
    gtk_widget_add_controller(entry, focus);
    g_signal_connect(entry, "activate", G_CALLBACK(commit), NULL);
    return entry;
}

void number_entry_show(GtkWidget *entry, const char *text, const char *hint)
{
    State *state = g_object_get_data(G_OBJECT(entry), "state");
    if (hint && g_strcmp0(hint, gtk_entry_get_placeholder_text(GTK_ENTRY(entry))) != 0)
        gtk_entry_set_placeholder_text(GTK_ENTRY(entry), hint);
    if (g_str_equal(text, state->shown))
        return;
    g_free(state->shown);
    state->shown = g_strdup(text);
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
    gtk_widget_remove_css_class(entry, "error");
}
