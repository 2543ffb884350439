#include "ui/shell/file-actions.h"

#include "app/document/control-rules.h"
#include "ui/dialogs/import-dialog.h"

typedef struct {
    GtkWidget *window;
    Workbench *workbench;
    Document *document;
    /* The action that waits for the question about unsaved work, or for the save. */
    char *held_action;
    GVariant *held_parameter;
    bool awaits_save, is_permitted;
} Context;

static void drop_held(Context *context)
{
    g_clear_pointer(&context->held_action, g_free);
    g_clear_pointer(&context->held_parameter, g_variant_unref);
    context->awaits_save = false;
}

static void release_held(Context *context)
{
    g_autofree char *action = g_steal_pointer(&context->held_action);
    g_autoptr(GVariant) parameter = g_steal_pointer(&context->held_parameter);
    context->awaits_save = false;
    context->is_permitted = action != NULL;
    if (action)
        gtk_widget_activate_action_variant(context->window, action, parameter);
}

/* The question lets go of the window, which its answer may close. */
static void on_answer(Context *context, const char *response, GtkWindow *question)
{
    gtk_window_set_transient_for(question, NULL);
    if (g_str_equal(response, "discard")) {
        release_held(context);
    } else if (g_str_equal(response, "save")) {
        gtk_widget_activate_action(context->window, "file.save", NULL);
        context->awaits_save = true;
    } else {
        drop_held(context);
    }
}

/* The heading is part of the body, because libadwaita 1.7 measures its own label wrongly and GTK
 * warns of it. */
static AdwMessageDialog *question_new(GtkWindow *window, const char *heading, const char *body,
                                      const char *other, const char *accept)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(window, NULL, NULL));
    adw_message_dialog_format_body_markup(
        dialog, "<span size='x-large' weight='800'>%s</span>\n\n%s", heading, body);
    gtk_window_set_title(GTK_WINDOW(dialog), heading);
    adw_message_dialog_add_responses(dialog, "close", other, "discard", _("_Discard"), "save",
                                     accept, NULL);
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_response_appearance(dialog, "save", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "save");
    gtk_window_present(GTK_WINDOW(dialog));
    return dialog;
}

/* If there is unsaved work, asks and returns false; the action is activated again once it may go
 * on. */
static bool may_discard(Context *context, const char *action, GVariant *parameter)
{
    const bool is_permitted = context->is_permitted;
    context->is_permitted = false;
    if (is_permitted || !document_is_modified(context->document))
        return true;
    drop_held(context);
    context->held_action = g_strdup(action);
    context->held_parameter = parameter ? g_variant_ref(parameter) : NULL;
    AdwMessageDialog *dialog = question_new(GTK_WINDOW(context->window), _("Save These Runs?"),
                                            _("They are lost unless you save them as a project."),
                                            _("_Cancel"), _("_Save"));
    g_signal_connect_swapped(dialog, "response", G_CALLBACK(on_answer), context);
    return false;
}

static void on_saved_or_opened(Context *context)
{
    if (context->awaits_save && !document_is_modified(context->document))
        release_held(context);
}

static void open_file(ACTION_ARGUMENTS)
{
    Context *context = data;
    g_autofree char *path =
        action_path(context->window, "file.open", parameter,
                    _("Open a Picture, a Sound, Measurements or a Project"), NULL);
    if (path && g_str_has_suffix(path, ".lesson"))
        gtk_widget_activate_action_variant(context->window, "file.lesson", parameter);
    else if (path && may_discard(context, "file.open", parameter))
        document_open(context->document, path);
}

static void open_folder(ACTION_ARGUMENTS)
{
    action_ask_folder(((Context *)data)->window, "file.open",
                      _("Open a Folder of Patterns or Pictures"));
}

/* Opens the source again, with more flags. */
static void reopen(ACTION_ARGUMENTS)
{
    Context *context = data;
    g_autofree const char **flags = g_variant_get_bytestring_array(parameter, NULL);
    if (setup_source(context->workbench->setup))
        document_reopen(context->document, flags);
}

static void import_file(ACTION_ARGUMENTS)
{
    Context *context = data;
    g_autofree char *path =
        action_path(context->window, "file.import", parameter,
                    _("Import a File, With a Truth or Only Some Readings"), NULL);
    if (path && may_discard(context, "file.import", parameter))
        document_import(context->document, path);
}

static void on_needs_import(Context *context, Importer *importer, const char *path)
{
    import_dialog_present(GTK_WINDOW(context->window), context->workbench, importer, path, NULL);
}

/* The import dialog on the open file, as it was read. */
static void change_options(ACTION_ARGUMENTS)
{
    Context *context = data;
    const Source *source = setup_source(context->workbench->setup);
    g_auto(ImportOptions) options = {0};
    const char *path = NULL;
    if (!source || !source_has_file(source)) {
        widget_tell(context->window, _("This did not come from a file"));
    } else if (import_options_parse(&options, (const char *const *)source->arguments, &path,
                                    NULL)) {
        g_autoptr(Importer) importer = importer_new();
        import_dialog_present(GTK_WINDOW(context->window), context->workbench, importer, path,
                              &options);
    }
}

static void cancel_open(ACTION_ARGUMENTS)
{
    document_cancel_open(((Context *)data)->document);
}

static void open_example(ACTION_ARGUMENTS)
{
    Context *context = data;
    g_autoptr(GError) error = NULL;
    if (may_discard(context, "file.example", parameter) &&
        !workbench_open_example(context->workbench, g_variant_get_string(parameter, NULL), &error))
        widget_complain(context->window, error);
}

static void open_lesson(ACTION_ARGUMENTS)
{
    Context *context = data;
    g_autofree char *path =
        g_str_has_prefix(g_variant_get_string(parameter, NULL), "resource:")
            ? g_strdup("")
            : action_path(context->window, "file.lesson", parameter, _("Open a Lesson"), NULL);
    if (path && may_discard(context, "file.lesson", parameter))
        gtk_widget_activate_action_variant(context->window, "lesson.start", parameter);
}

static void save_as(ACTION_ARGUMENTS)
{
    Context *context = data;
    g_autofree char *path =
        action_path(context->window, "file.save-as", parameter, _("Save Project"), "project.pdncg");
    /* A new request to save is not the one that the question made, which may have been cancelled.
     */
    context->awaits_save &= path != NULL;
    if (path && setup_source(context->workbench->setup))
        document_save(context->document, path);
}

static void save(ACTION_ARGUMENTS)
{
    Context *context = data;
    context->awaits_save = false;
    if (document_path(context->document))
        document_save(context->document, document_path(context->document));
    else
        gtk_widget_activate_action(context->window, "file.save-as", "s", "");
}

static void on_pasted(GObject *clipboard, GAsyncResult *result, void *data)
{
    g_autoptr(Document) document = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(GdkTexture) texture =
        gdk_clipboard_read_texture_finish(GDK_CLIPBOARD(clipboard), result, &error);
    G_GNUC_BEGIN_IGNORE_DEPRECATIONS
    g_autoptr(GdkPixbuf) pasted = texture ? gdk_pixbuf_get_from_texture(texture) : NULL;
    G_GNUC_END_IGNORE_DEPRECATIONS
    g_autoptr(GdkPixbuf) pixels = pasted ? gdk_pixbuf_add_alpha(pasted, FALSE, 0, 0, 0) : NULL;
    g_autoptr(Source) source = NULL;
    if (pixels)
        source = source_from_rgba(_("Pasted picture"), gdk_pixbuf_read_pixels(pixels),
                                  gdk_pixbuf_get_height(pixels), gdk_pixbuf_get_width(pixels),
                                  gdk_pixbuf_get_rowstride(pixels), &error);
    if (error)
        g_prefix_error(&error, "%s: ", _("The clipboard"));
    if (source || error)
        document_take_pasted(document, source, error);
}

static void paste(ACTION_ARGUMENTS)
{
    Context *context = data;
    GdkClipboard *clipboard = gtk_widget_get_clipboard(context->window);
    g_autoptr(GdkContentFormats) formats = gdk_content_formats_union_deserialize_gtypes(
        gdk_content_formats_ref(gdk_clipboard_get_formats(clipboard)));
    if (!gdk_content_formats_contain_gtype(formats, GDK_TYPE_TEXTURE)) {
        context->is_permitted = false;
        widget_tell(context->window, _("The clipboard holds no picture"));
    } else if (may_discard(context, "file.paste", NULL)) {
        gdk_clipboard_read_texture_async(clipboard, NULL, on_pasted,
                                         g_object_ref(context->document));
    }
}

static gboolean on_drop(GtkWidget *window, const GValue *value)
{
    g_autofree char *uri = g_file_get_uri(g_value_get_object(value));
    return gtk_widget_activate_action(window, "file.open", "s", uri);
}

static gboolean on_close_request(Context *context)
{
    if (!may_discard(context, "window.close", NULL))
        return TRUE;
    document_mark_clean(context->document);
    return FALSE;
}

static void context_free(void *data)
{
    drop_held(data);
    g_free(data);
}

void file_actions_install(GtkWindow *window, Workbench *workbench, Document *document)
{
    static const GActionEntry ACTIONS[] = {
        {"open", open_file, "s"},     {"import", import_file, "s"},
        {"cancel-open", cancel_open}, {"example", open_example, "s"},
        {"lesson", open_lesson, "s"}, {"save", save},
        {"save-as", save_as, "s"},    {"paste", paste},
        {"open-folder", open_folder}, {"reopen", reopen, "aay"},
        {"options", change_options}};
    Context *context = g_new(Context, 1);
    *context = (Context){GTK_WIDGET(window), workbench, document};
    g_object_set_data_full(G_OBJECT(window), "file-context", context, context_free);
    actions_install(window, "file", ACTIONS, G_N_ELEMENTS(ACTIONS), context);
    g_signal_connect_swapped(document, "needs-import", G_CALLBACK(on_needs_import), context);
    g_signal_connect_data(document, "used", G_CALLBACK(on_saved_or_opened), context, NULL,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_swapped(window, "close-request", G_CALLBACK(on_close_request), context);
    GtkDropTarget *drop = gtk_drop_target_new(G_TYPE_FILE, GDK_ACTION_COPY);
    g_signal_connect_swapped(drop, "drop", G_CALLBACK(on_drop), window);
    gtk_widget_add_controller(GTK_WIDGET(window), GTK_EVENT_CONTROLLER(drop));
}

static void keep_orphan(void *orphan)
{
    recovery_free(orphan, true);
}

static void on_recovery_answer(Document *document, const char *response, GObject *dialog)
{
    Recovery *orphan = g_object_steal_data(dialog, "orphan");
    if (orphan && g_str_equal(response, "save"))
        document_recover(document, orphan);
    else if (orphan)
        recovery_free(orphan, !g_str_equal(response, "discard"));
}

void file_actions_offer_recovery(GtkWindow *window, Document *document)
{
    Recovery *orphan = recovery_find_orphan();
    if (!orphan)
        return;
    AdwMessageDialog *dialog =
        question_new(window, _("Recover Unsaved Runs?"),
                     _("The workbench ended before its runs were saved. A copy was kept."),
                     _("_Later"), _("_Recover"));
    g_object_set_data_full(G_OBJECT(dialog), "orphan", orphan, keep_orphan);
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_recovery_answer), document,
                            G_CONNECT_SWAPPED);
}
