#include "ui/dialogs/import-dialog.h"

#include "app/document/control-rules.h"
#include "app/import/source-kinds.h"
#include "app/inspect/import-trial.h"
#include "app/problem/baseline.h"
#include "ui/displays/builders.h"
#include "ui/widgets/canvas-input.h"
#include "ui/widgets/number-entry.h"

/* One flag's control. A menu's first choice leaves the flag unset. */
typedef struct {
    const ImportFlag *flag;
    GtkWidget *widget;
    GPtrArray *values; /* of a menu's choices; NULL for an entry */
} Control;

struct _UiImportDialog {
    AdwWindow parent;
    GtkGrid *form;
    GtkBox *preview_sheet;
    GtkLabel *listing, *verdict;

    Workbench *workbench;
    ImportTrial *trial;
    ImportOptions options;
    GArray *controls;
    GActionMap *actions;
    UiCanvas *preview;
    bool updating, pairs_files, reopens;
};

G_DEFINE_FINAL_TYPE(UiImportDialog, ui_import_dialog, ADW_TYPE_WINDOW)

static Tile *build_preview(void *owner, int index G_GNUC_UNUSED)
{
    const ImportOutcome *outcome = import_trial_outcome(UI_IMPORT_DIALOG(owner)->trial);
    if (!outcome || !outcome->preview)
        return tile_new_message(
            outcome ? _("Say on the left what the variables are, and a preview appears here.")
                    : _("Reading…"));
    const Source *source = outcome->source;

    Tile *tile = tile_of_field(outcome->preview, source->content);
    g_autofree char *title =
        source->content->picture ? g_strdup(_("Preview: the picture to restore"))
        : source->measured
            ? g_strdup_printf(_("Preview: %s"), _(problem_baseline(source->measured)->title))
            : g_strdup(_("Preview: the original to sample"));
    tile_set_title(tile, title);
    if (source->measured)
        tile->caption = (source->content->picture ? problem_describe_shape
                                                  : problem_describe)(source->measured);
    return tile;
}

static void try_options(UiImportDialog *self)
{
    import_trial_try(self->trial, &self->options);
    actions_enable(self->actions, "accept", false);
    ui_canvas_refresh(self->preview, 0);
}

static void add_choice(const Control *control, GPtrArray *titles, const char *value,
                       const char *title)
{
    g_ptr_array_add(control->values, g_strdup(value));
    g_ptr_array_add(titles, g_strdup(title));
}

/* The first choice says what was worked out. */
static void fill_menu(const Control *control, const char *asked, const ImportOutcome *outcome)
{
    const char *found = asked ? NULL : import_options_get(&outcome->resolved, control->flag);
    g_autoptr(GPtrArray) titles = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    guint selected = 0;
    g_ptr_array_set_size(control->values, 0);
    add_choice(control, titles, NULL, "—");
    for (const Choice *choice = control->flag->choices; choice && choice->name; choice++)
        add_choice(control, titles, choice->name, _(choice->title));
    for (guint i = 0; control->flag->names_array && i < outcome->references->len; i++)
        add_choice(control, titles, outcome->references->pdata[i], outcome->descriptions->pdata[i]);
    for (guint i = 1; i < titles->len; i++) {
        if (g_strcmp0(asked, control->values->pdata[i]) == 0)
            selected = i;
        if (found && g_str_has_suffix(found, control->values->pdata[i])) {
            g_free(titles->pdata[0]);
            titles->pdata[0] = g_strdup_printf(_("Auto: %s"), (char *)titles->pdata[i]);
        }
    }
    drop_down_fill(GTK_DROP_DOWN(control->widget), (const char *const *)titles->pdata, selected);
}

static void show_verdict(UiImportDialog *self, const ImportOutcome *outcome)
{
    g_autoptr(GString) text = g_string_new(outcome->error ? outcome->error->message : NULL);
    for (guint i = 0; outcome->source && i < outcome->source->content->notices->len; i++)
        g_string_append_printf(text, "%s%s", i ? " " : "",
                               (const char *)outcome->source->content->notices->pdata[i]);
    for (guint i = 0; outcome->source && i < outcome->source->content->warnings->len; i++)
        g_string_append_printf(
            text, "%s%s", text->len ? " " : "",
            ((const Warning *)outcome->source->content->warnings->pdata[i])->text);
    g_autofree char *labelled = flags_as_labels(text->str);
    g_autofree char *sentences = sentence_from(labelled);
    gtk_label_set_text(self->verdict, sentences);
    (outcome->error ? gtk_widget_add_css_class
                    : gtk_widget_remove_css_class)(GTK_WIDGET(self->verdict), "caution");
}

/* With a second file just added, the larger array is taken for the patterns, if that works. */
static bool pair_files(UiImportDialog *self, const ImportOutcome *outcome)
{
    const ImportOptions *options = &self->options;
    const SourceKind *kind = source_kind_find(outcome->resolved.as);
    const bool may_be_patterns = !kind || (kind->is_original && !options->as) ||
                                 source_kind_takes(kind, import_flag_find("matrix"));
    const bool pairs = self->pairs_files && may_be_patterns && outcome->references->len == 2 &&
                       !options->matrix && !options->data && !options->image &&
                       !options->hadamard && !options->kspace;
    self->pairs_files = false;
    if (!pairs)
        return false;
    self->options.matrix = g_strdup(outcome->references->pdata[outcome->largest]);
    self->options.data = g_strdup(outcome->references->pdata[1 - outcome->largest]);
    try_options(self);
    return true;
}

static void on_tried(void *data)
{
    UiImportDialog *self = data;
    const ImportOutcome *outcome = import_trial_outcome(self->trial);
    if (pair_files(self, outcome))
        return;
    /* Once the kind is more than a guess, or the preview is the file itself, the flags that would
     * ask for another only distract. */
    const SourceKind *kind = source_kind_find(outcome->resolved.as);
    const bool is_settled = kind && (self->options.as || kind->own_flags || kind->is_original);
    self->updating = true;
    for (guint i = 0; i < self->controls->len; i++) {
        const Control *control = &g_array_index(self->controls, Control, i);
        const char *asked = import_options_get(&self->options, control->flag),
                   *found = import_options_get(&outcome->resolved, control->flag);
        if (control->values)
            fill_menu(control, asked, outcome);
        else
            number_entry_show(control->widget, asked ? asked : "",
                              found                 ? found
                              : control->flag->hint ? _(control->flag->hint)
                                                    : "");
        const bool applies = is_settled ? asked || source_kind_takes(kind, control->flag)
                                        : import_flag_applies(control->flag, &outcome->resolved);
        gtk_widget_set_visible(control->widget, applies);
        gtk_widget_set_visible(gtk_grid_get_child_at(self->form, 0, (int)i), applies);
    }
    self->updating = false;
    gtk_widget_set_visible(GTK_WIDGET(self->form), TRUE);
    g_autofree char *listing = g_utf8_make_valid(outcome->listing, -1);
    gtk_label_set_text(self->listing, listing);
    show_verdict(self, outcome);
    actions_enable(self->actions, "accept", outcome->source != NULL);
    ui_canvas_refresh(self->preview, 0);
}

static const Control *control_of(const UiImportDialog *self, const GtkWidget *widget)
{
    const Control *control = (const Control *)self->controls->data;
    while (control->widget != widget)
        control++;
    return control;
}

static bool on_typed(void *owner, GtkWidget *entry, const char *text)
{
    UiImportDialog *self = owner;
    import_options_set(&self->options, control_of(self, entry)->flag, *text ? text : NULL);
    try_options(self);
    return true;
}

static void on_chosen(UiImportDialog *self, GParamSpec *property G_GNUC_UNUSED, GtkWidget *menu)
{
    const guint index = gtk_drop_down_get_selected(GTK_DROP_DOWN(menu));
    if (self->updating || index >= control_of(self, menu)->values->len)
        return;
    import_options_set(&self->options, control_of(self, menu)->flag,
                       control_of(self, menu)->values->pdata[index]);
    try_options(self);
}

static void add_control(UiImportDialog *self, const ImportFlag *flag)
{
    Control control = {flag};
    const int row = (int)self->controls->len;
    if (flag->choices || flag->names_array) {
        control.widget = drop_down_new(_(flag->label));
        control.values = g_ptr_array_new_with_free_func(g_free);
        g_signal_connect_swapped(control.widget, "notify::selected", G_CALLBACK(on_chosen), self);
    } else {
        control.widget = number_entry_new(_(flag->label), 10, on_typed, self);
        gtk_editable_set_alignment(GTK_EDITABLE(control.widget), 0);
    }
    g_object_set(control.widget, "name", flag->name, "tooltip-text", _(flag->help), "hexpand", TRUE,
                 NULL);
    g_array_append_val(self->controls, control);
    gtk_grid_attach(self->form,
                    g_object_new(GTK_TYPE_LABEL, "label", _(flag->label), "xalign", 0.0, NULL), 0,
                    row, 1, 1);
    gtk_grid_attach(self->form, control.widget, 1, row, 1, 1);
}

static void accept(ACTION_ARGUMENTS)
{
    UiImportDialog *self = data;
    Source *source = import_trial_outcome(self->trial)->source;
    if (self->reopens)
        workbench_reopen(self->workbench, source);
    else
        workbench_open_source(self->workbench, source, NULL);
    gtk_window_close(data);
}

static void add_file(ACTION_ARGUMENTS)
{
    UiImportDialog *self = data;
    g_autofree char *path = action_path(self, "import.add-file", parameter,
                                        _("Add a File of Patterns, Readings or the Truth"), NULL);
    if (!path)
        return;
    import_trial_add_file(self->trial, path);
    self->pairs_files = true;
    try_options(self);
}

static void add_folder(ACTION_ARGUMENTS)
{
    action_ask_folder(data, "import.add-file", _("Add a Folder of Patterns"));
}

static void control_clear(void *data)
{
    g_clear_pointer(&((Control *)data)->values, g_ptr_array_unref);
}

static void ui_import_dialog_dispose(GObject *object)
{
    g_object_set_data(object, "chooser", NULL);
    G_OBJECT_CLASS(ui_import_dialog_parent_class)->dispose(object);
    g_clear_pointer(&UI_IMPORT_DIALOG(object)->trial, import_trial_free);
}

static void ui_import_dialog_finalize(GObject *object)
{
    UiImportDialog *self = UI_IMPORT_DIALOG(object);
    import_options_clear(&self->options);
    g_array_unref(self->controls);
    G_OBJECT_CLASS(ui_import_dialog_parent_class)->finalize(object);
}

static void ui_import_dialog_class_init(UiImportDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_import_dialog_dispose;
    G_OBJECT_CLASS(class)->finalize = ui_import_dialog_finalize;
    gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PATH "/ui/import-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, UiImportDialog, form);
    gtk_widget_class_bind_template_child(widget_class, UiImportDialog, preview_sheet);
    gtk_widget_class_bind_template_child(widget_class, UiImportDialog, listing);
    gtk_widget_class_bind_template_child(widget_class, UiImportDialog, verdict);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void ui_import_dialog_init(UiImportDialog *self)
{
    static const GActionEntry ACTIONS[] = {
        {"accept", accept}, {"add-file", add_file, "s"}, {"add-folder", add_folder}};
    gtk_widget_init_template(GTK_WIDGET(self));
    self->actions = actions_install(self, "import", ACTIONS, G_N_ELEMENTS(ACTIONS), self);
    self->controls = g_array_new(FALSE, FALSE, sizeof(Control));
    g_array_set_clear_func(self->controls, control_clear);
    for (size_t i = 0; import_flag_at(i); i++)
        add_control(self, import_flag_at(i));
    self->preview = interactive_canvas_new(NULL, build_preview, self, 0);
    gtk_box_append(self->preview_sheet, GTK_WIDGET(self->preview));
}

/* Lists the files that the options name, so that the menus can show what is chosen. */
static void begin_with(UiImportDialog *self, const ImportOptions *options)
{
    self->options = import_options_copy(options);
    self->reopens = true;
    for (size_t i = 0; import_flag_at(i); i++) {
        const char *reference = import_options_get(options, import_flag_at(i)), *variable = NULL;
        g_autofree char *path = reference ? split_reference(reference, &variable) : NULL;
        if (path && g_path_is_absolute(path))
            import_trial_add_file(self->trial, path);
    }
}

void import_dialog_present(GtkWindow *parent, Workbench *workbench, Importer *importer,
                           const char *path, const ImportOptions *options)
{
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *title = g_strdup_printf(_("Import %s"), name);
    UiImportDialog *self =
        g_object_new(UI_TYPE_IMPORT_DIALOG, "transient-for", parent, "title", title, NULL);
    self->workbench = widget_follow(self, workbench, NULL);
    self->trial = import_trial_new(importer, path, on_tried, self);
    if (options)
        begin_with(self, options);
    try_options(self);
    gtk_window_present(GTK_WINDOW(self));
}
