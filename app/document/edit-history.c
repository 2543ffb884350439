#include "app/document/edit-history.h"

#include "app/jobs/task.h"
#include "app/jobs/timeline.h"

enum {
    MOST_STEPS = 1000,
    MOST_BYTES = 128 << 20
};

/* How a run stood in the list. */
typedef struct {
    Run *run; /* NULL in a step that changes none */
    bool is_listed, is_pinned;
    char *name;
    SetupState state;
} Listing;

typedef struct {
    SetupState state;
    long shown; /* the number of its run, or 0 */
    Listing listing;
} Step;

struct _EditHistory {
    GObject parent;
    LiveSolve *live;
    RunList *runs;
    GQueue past, future; /* Step, the nearest first */
    guint gesture;       /* of the last edit */
};

G_DEFINE_FINAL_TYPE(EditHistory, edit_history, G_TYPE_OBJECT)

enum {
    PROP_CAN_UNDO = 1,
    PROP_CAN_REDO,
    PROP_CAN_UNDO_STROKE,
    PROP_COUNT
};

static GParamSpec *properties[PROP_COUNT];

static const SetupState *present(const EditHistory *self)
{
    return setup_state(live_solve_setup(self->live));
}

static Listing listing_of(const EditHistory *self, Run *run)
{
    const SetupState *state = run_list_setup(self->runs, run);
    return (Listing){run_ref(run), state != NULL, run->pinned, g_strdup(run->name),
                     state ? setup_state_copy(state) : (SetupState){0}};
}

/* `subject` is the run whose listing is about to change, or NULL. */
static Step *step_new(const EditHistory *self, const SetupState *state, Run *subject)
{
    const Run *shown = live_solve_shown(self->live);
    Step *step = g_new0(Step, 1);
    step->state = setup_state_copy(state);
    step->shown = shown ? shown->number : 0;
    if (subject)
        step->listing = listing_of(self, subject);
    return step;
}

static void step_free(void *data)
{
    Step *step = data;
    setup_state_clear(&step->state);
    setup_state_clear(&step->listing.state);
    g_free(step->listing.name);
    if (step->listing.run)
        task_release(step->listing.run, (GDestroyNotify)run_unref);
    g_free(step);
}

static void announce(EditHistory *self)
{
    for (int id = 1; id < PROP_COUNT; id++)
        g_object_notify_by_pspec(G_OBJECT(self), properties[id]);
}

static Run *deleted_run(const EditHistory *self, const Step *step)
{
    return step->listing.is_listed && run_list_find(self->runs, step->listing.run) < 0
               ? step->listing.run
               : NULL;
}

/* What the step holds that the `later` state does not. */
static size_t bytes_of(const EditHistory *self, const Step *step, const SetupState *later)
{
    const Run *deleted = deleted_run(self, step);
    const Problem *content = step->state.source->content;
    size_t bytes = step->state.mask && step->state.mask != later->mask
                       ? g_bytes_get_size(step->state.mask)
                       : 0;
    if (step->state.source != later->source)
        bytes += MAX(content->m, problem_unknowns(content)) * sizeof(double);
    if (deleted)
        bytes +=
            timeline_bytes(deleted->iterates) + problem_unknowns(deleted->problem) * sizeof(double);
    return bytes;
}

/* A deleted run loses its timeline before any step goes, and the last step always stays. */
static void trim(EditHistory *self)
{
    const SetupState *later = present(self);
    size_t bytes = 0;
    guint kept = 0;
    for (const GList *link = self->past.head; link && kept < MOST_STEPS;
         link = link->next, kept++) {
        const Step *step = link->data;
        if (deleted_run(self, step) && bytes + bytes_of(self, step, later) > MOST_BYTES / 2 &&
            kept > 0)
            timeline_drop(step->listing.run);
        bytes += bytes_of(self, step, later);
        if (bytes > MOST_BYTES && kept > 0 && !deleted_run(self, self->past.head->data))
            break;
        later = &step->state;
    }
    while (self->past.length > kept)
        step_free(g_queue_pop_tail(&self->past));
}

static void record(EditHistory *self, const SetupState *state, Run *subject, guint gesture)
{
    g_queue_push_head(&self->past, step_new(self, state, subject));
    g_queue_clear_full(&self->future, step_free);
    self->gesture = gesture;
    trim(self);
    announce(self);
}

static void on_edited(EditHistory *self, const SetupEdit *edit)
{
    const bool has_changed = !setup_state_equal(edit->before, present(self)) ||
                             edit->before->c_is_chosen != present(self)->c_is_chosen;
    if (has_changed && (edit->gesture == 0 || edit->gesture != self->gesture))
        record(self, edit->before, NULL, edit->gesture);
}

static void restore_listing(EditHistory *self, const Listing *listing)
{
    Run *run = listing->run;
    if (!listing->is_listed) {
        run_list_delete(self->runs, run);
        return;
    }
    run_list_rename(self->runs, run, listing->name ? listing->name : "");
    run_list_pin(self->runs, run, listing->is_pinned);
    run_list_add(self->runs, run, (RunOrigin){&listing->state});
}

static bool go(EditHistory *self, GQueue *from, GQueue *to)
{
    Step *step = g_queue_pop_head(from);
    if (!step)
        return false;
    g_queue_push_head(to, step_new(self, present(self), step->listing.run));
    self->gesture = 0;
    if (step->listing.run)
        restore_listing(self, &step->listing);
    if (step->listing.run && run_list_length(self->runs) == 0)
        live_solve_show(self->live, NULL);
    else
        live_solve_return_to(self->live, &step->state, step->shown);
    step_free(step);
    announce(self);
    return true;
}

bool edit_history_undo(EditHistory *self)
{
    return go(self, &self->past, &self->future);
}

bool edit_history_redo(EditHistory *self)
{
    return go(self, &self->future, &self->past);
}

void edit_history_clear(EditHistory *self)
{
    g_queue_clear_full(&self->past, step_free);
    g_queue_clear_full(&self->future, step_free);
    self->gesture = 0;
    announce(self);
}

void edit_history_show_run(EditHistory *self, Run *run)
{
    const Run *shown = live_solve_shown(self->live);
    if (run_list_find(self->runs, run) < 0) {
        g_auto(SetupState) state = setup_state_of_run(run, present(self)->source);
        run_list_add(self->runs, run, (RunOrigin){&state, shown});
    }
    if (run == shown && setup_state_equal(run_list_setup(self->runs, run), present(self)))
        return;
    record(self, present(self), NULL, 0);
    live_solve_show(self->live, run);
    announce(self);
}

void edit_history_rename_run(EditHistory *self, Run *run, const char *name)
{
    if (g_str_equal(name, run->name ? run->name : ""))
        return;
    record(self, present(self), run, 0);
    run_list_rename(self->runs, run, name);
}

void edit_history_pin_run(EditHistory *self, Run *run, bool pinned)
{
    record(self, present(self), run, 0);
    run_list_pin(self->runs, run, pinned);
}

void edit_history_delete_run(EditHistory *self, Run *run)
{
    const bool was_shown = run == live_solve_shown(self->live);
    record(self, present(self), run, 0);
    run_list_delete(self->runs, run);
    const guint left = run_list_length(self->runs);
    if (was_shown)
        live_solve_show(self->live, left > 0 ? run_list_at(self->runs, left - 1) : NULL);
    announce(self);
}

void edit_history_undelete_run(EditHistory *self)
{
    const GList *link = self->past.head;
    while (link && !deleted_run(self, link->data))
        link = link->next;
    if (link == self->past.head) {
        edit_history_undo(self);
    } else if (link) {
        const Listing *listing = &((const Step *)link->data)->listing;
        g_autoptr(Run) run = run_ref(listing->run);
        g_auto(SetupState) state = setup_state_copy(&listing->state);
        record(self, present(self), run, 0);
        run_list_add(self->runs, run, (RunOrigin){&state});
        live_solve_show(self->live, run);
    }
}

static void edit_history_get_property(GObject *object, guint id, GValue *value,
                                      GParamSpec *property G_GNUC_UNUSED)
{
    EditHistory *self = APP_EDIT_HISTORY(object);
    const Step *step = g_queue_peek_head(id == PROP_CAN_REDO ? &self->future : &self->past);
    g_value_set_boolean(
        value, step && (id != PROP_CAN_UNDO_STROKE || step->state.mask != present(self)->mask));
}

static void edit_history_finalize(GObject *object)
{
    g_queue_clear_full(&APP_EDIT_HISTORY(object)->past, step_free);
    g_queue_clear_full(&APP_EDIT_HISTORY(object)->future, step_free);
    G_OBJECT_CLASS(edit_history_parent_class)->finalize(object);
}

static void edit_history_class_init(EditHistoryClass *class)
{
    static const char *const NAMES[PROP_COUNT] = {NULL, "can-undo", "can-redo", "can-undo-stroke"};
    G_OBJECT_CLASS(class)->finalize = edit_history_finalize;
    G_OBJECT_CLASS(class)->get_property = edit_history_get_property;
    for (int id = 1; id < PROP_COUNT; id++)
        properties[id] = g_param_spec_boolean(NAMES[id], NULL, NULL, FALSE, G_PARAM_READABLE);
    g_object_class_install_properties(G_OBJECT_CLASS(class), PROP_COUNT, properties);
}

static void edit_history_init(EditHistory *self G_GNUC_UNUSED)
{
}

EditHistory *edit_history_new(LiveSolve *live, RunList *runs)
{
    EditHistory *self = g_object_new(APP_TYPE_EDIT_HISTORY, NULL);
    self->live = live;
    self->runs = runs;
    g_signal_connect_object(live_solve_setup(live), "edited", G_CALLBACK(on_edited), self,
                            G_CONNECT_SWAPPED);
    return self;
}
