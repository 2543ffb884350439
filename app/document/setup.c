#include "app/document/setup.h"

#include "app/restore/preview.h"

struct _Setup {
    GObject parent;
    Changes *changes;
    SetupState state;
    Region preview;
    Schedule laid_out;
    guint gestures;
};

G_DEFINE_FINAL_TYPE(Setup, setup, G_TYPE_OBJECT)

enum {
    PROP_SOURCE = 1,
    PROP_HAS_MASK,
    PROP_C_IS_AUTOMATIC,
    PROP_FIRST_CONTROL
};

static guint edited_signal;

static bool c_is_automatic(const SetupState *state)
{
    return state->c_is_chosen || state->settings.c == 0;
}

static void follow_region(Setup *self, const SetupState *before)
{
    if (self->state.source != before->source)
        self->preview = preview_around(self->state.source->content, 0.5, 0.5);
    if (self->preview.width && self->state.settings.region.width)
        self->preview = self->state.settings.region;
}

static void announce(Setup *self, const SetupState *before)
{
    GObject *object = G_OBJECT(self);
    guint flags = CHANGED_SETTINGS;
    g_object_freeze_notify(object);
    for (size_t i = 0; control_at(i); i++)
        if (control_differs(&self->state.settings, &before->settings, control_at(i)))
            g_object_notify(object, control_at(i)->name);
    if (c_is_automatic(&self->state) != c_is_automatic(before))
        g_object_notify(object, "c-is-automatic");
    if (self->state.source != before->source) {
        g_object_notify(object, "source");
        flags |= CHANGED_SLICE;
    }
    if (self->state.mask != before->mask) {
        g_object_notify(object, "has-mask");
        flags |= CHANGED_MASK;
    }
    g_object_thaw_notify(object);
    changes_emit(self->changes, flags);
}

/* Takes `next`. With no `edit`, nobody is asked to solve it or to remember the state before. */
static void replace(Setup *self, SetupState next, SetupEdit *edit)
{
    g_auto(SetupState) before = self->state;
    self->state = next;
    follow_region(self, &before);
    if (edit && next.source) {
        edit->before = &before;
        g_signal_emit(self, edited_signal, 0, edit);
    }
    announce(self, &before);
}

void setup_edit(Setup *self, const Settings *settings, guint gesture)
{
    Settings wanted = *settings;
    if (g_str_equal(wanted.continuation, "custom") && wanted.stages.count == 0)
        wanted.stages = self->laid_out;
    if (!wanted.region.width && !self->state.settings.region.width)
        wanted.region = self->preview;
    replace(self, setup_state_edited(&self->state, &wanted), &(SetupEdit){.gesture = gesture});
}

bool setup_edit_control(Setup *self, const Setting *control, const char *text, guint gesture,
                        GError **error)
{
    Settings settings = self->state.settings;
    if (!control_set_text(&settings, control, text, error))
        return false;
    if (!settings_equal(&settings, &self->state.settings))
        setup_edit(self, &settings, gesture);
    return true;
}

void setup_edit_stages(Setup *self, const Schedule *stages, guint gesture)
{
    const Schedule *former = setup_stages(self);
    Settings settings = self->state.settings;
    settings.continuation = stages->count > 1 ? "custom" : "off";
    settings.stages = *stages;
    if (stages->count > 0 && stages->count == former->count) {
        const PdncgStage *last = &stages->stages[stages->count - 1],
                         *was = &former->stages[former->count - 1];
        if (last->c != was->c)
            settings_set_number(&settings, setting_find("c"), last->c);
        if (last->mu != was->mu)
            settings.mu = last->mu;
        if (stages->count == 1 && last->precondition)
            settings.continuation = self->state.settings.continuation;
        else
            settings.continuation = "custom";
    }
    setup_edit(self, &settings, gesture);
}

void setup_start_over(Setup *self, const Settings *settings)
{
    replace(self, setup_state_new(self->state.source, settings, NULL),
            &(SetupEdit){.is_from_zero = true});
}

void setup_set_mask(Setup *self, GBytes *mask, guint gesture)
{
    SetupState next = self->state;
    next.mask = mask;
    if (mask != self->state.mask)
        replace(self, setup_state_copy(&next), &(SetupEdit){.gesture = gesture});
}

void setup_set_slice(Setup *self, Source *source, guint gesture)
{
    SetupState next = self->state;
    next.source = source;
    replace(self, setup_state_copy(&next), &(SetupEdit){.gesture = gesture});
}

void setup_reopen(Setup *self, Source *source)
{
    replace(self, setup_state_reopened(&self->state, source), &(SetupEdit){.is_from_zero = true});
}

void setup_adopt(Setup *self, const SetupState *state)
{
    replace(self, setup_state_copy(state), NULL);
}

void setup_keep_chosen_c(Setup *self, double c)
{
    SetupState next = setup_state_copy(&self->state);
    next.settings.c = c;
    next.c_is_chosen = true;
    replace(self, next, NULL);
}

void setup_note_stages(Setup *self, const Schedule *stages)
{
    self->laid_out = *stages;
}

const Schedule *setup_stages(const Setup *self)
{
    return self->state.settings.stages.count > 0 ? &self->state.settings.stages : &self->laid_out;
}

guint setup_new_gesture(Setup *self)
{
    return ++self->gestures;
}

const SetupState *setup_state(const Setup *self)
{
    return &self->state;
}

Source *setup_source(const Setup *self)
{
    return self->state.source;
}

const Problem *setup_picture(const Setup *self)
{
    const Source *source = self->state.source;
    return source && source->content->picture ? source->content : NULL;
}

const Settings *setup_settings(const Setup *self)
{
    return &self->state.settings;
}

GBytes *setup_mask(const Setup *self)
{
    return self->state.mask;
}

Region setup_preview(const Setup *self)
{
    return self->preview;
}

/* Switched off, c keeps the value that was chosen, as if it had been typed. */
static void set_c_automatic(Setup *self, bool is_automatic)
{
    Settings settings = self->state.settings;
    if (is_automatic == c_is_automatic(&self->state))
        return;
    if (is_automatic) {
        settings.c = 0;
        setup_edit(self, &settings, 0);
    } else if (settings.c > 0) {
        SetupState next = setup_state_copy(&self->state);
        next.c_is_chosen = false;
        next.settings.residual = 0;
        replace(self, next, &(SetupEdit){0});
    }
}

static void setup_set_property(GObject *object, guint id, const GValue *value,
                               GParamSpec *property G_GNUC_UNUSED)
{
    Setup *self = APP_SETUP(object);
    if (id == PROP_C_IS_AUTOMATIC) {
        set_c_automatic(self, g_value_get_boolean(value));
        return;
    }
    const Setting *control = control_at(id - PROP_FIRST_CONTROL);
    const char *text = control->type != SETTING_SWITCH ? g_value_get_string(value)
                       : g_value_get_boolean(value)    ? "true"
                                                       : "false";
    g_autoptr(GError) error = NULL;
    if (!setup_edit_control(self, control, text ? text : control->default_text, 0, &error))
        changes_fail(self->changes, error);
}

static void setup_get_property(GObject *object, guint id, GValue *value,
                               GParamSpec *property G_GNUC_UNUSED)
{
    const SetupState *state = &APP_SETUP(object)->state;
    const Setting *control = id < PROP_FIRST_CONTROL ? NULL : control_at(id - PROP_FIRST_CONTROL);
    if (id == PROP_SOURCE)
        g_value_set_pointer(value, state->source);
    else if (!control)
        g_value_set_boolean(value,
                            id == PROP_HAS_MASK ? state->mask != NULL : c_is_automatic(state));
    else if (control->type == SETTING_SWITCH)
        g_value_set_boolean(value, control_number(&state->settings, control) != 0);
    else
        g_value_take_string(value, control_text(&state->settings, control));
}

static void setup_finalize(GObject *object)
{
    setup_state_clear(&APP_SETUP(object)->state);
    G_OBJECT_CLASS(setup_parent_class)->finalize(object);
}

static void setup_class_init(SetupClass *class)
{
    const GParamFlags editable = G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY;
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->finalize = setup_finalize;
    object_class->get_property = setup_get_property;
    object_class->set_property = setup_set_property;
    g_object_class_install_property(object_class, PROP_SOURCE,
                                    g_param_spec_pointer("source", NULL, NULL, G_PARAM_READABLE));
    g_object_class_install_property(
        object_class, PROP_HAS_MASK,
        g_param_spec_boolean("has-mask", NULL, NULL, FALSE, G_PARAM_READABLE));
    g_object_class_install_property(
        object_class, PROP_C_IS_AUTOMATIC,
        g_param_spec_boolean("c-is-automatic", NULL, NULL, TRUE, editable));
    const Setting *control = NULL;
    for (guint i = 0; (control = control_at(i)); i++)
        g_object_class_install_property(
            object_class, PROP_FIRST_CONTROL + i,
            control->type == SETTING_SWITCH
                ? g_param_spec_boolean(control->name, NULL, NULL, FALSE, editable)
                : g_param_spec_string(control->name, NULL, NULL, control->default_text, editable));
    edited_signal = g_signal_new("edited", APP_TYPE_SETUP, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void setup_init(Setup *self)
{
    self->state.settings = settings_defaults();
}

Setup *setup_new(Changes *changes)
{
    Setup *self = g_object_new(APP_TYPE_SETUP, NULL);
    self->changes = changes;
    return self;
}
