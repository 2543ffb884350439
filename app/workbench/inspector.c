#include "app/workbench/inspector.h"

#include "app/workbench/lane.h"

typedef struct {
    Inspector *inspector;
    guint era;
    Layer layer;
    Problem *problem;
    Settings used;
    Iterate *iterate; /* NULL for a layer of the problem alone */
    Field *field;
} Look;

struct Inspector {
    Changes *changes;
    Lane *lane;
    Lens *lens; /* the lane's */
    guint era;  /* counts the times that it forgot */
    Look latest[LAYER_COUNT];
    guint working; /* one bit for each layer */
};

static void look_clear(Look *look)
{
    g_clear_pointer(&look->problem, problem_unref);
    g_clear_pointer(&look->iterate, iterate_unref);
    g_clear_pointer(&look->field, field_unref);
}

static void look_free(void *data)
{
    look_clear(data);
    g_free(data);
}

static void compute(void *data)
{
    Look *look = data;
    look->field =
        lens_compute(look->inspector->lens, look->layer, look->problem, &look->used, look->iterate);
}

static void file_look(void *data)
{
    Look *look = data;
    Inspector *inspector = look->inspector;
    inspector->working &= ~(1U << look->layer);
    if (look->era == inspector->era) {
        const Look former = inspector->latest[look->layer];
        inspector->latest[look->layer] = *look;
        *look = former;
    }
    changes_emit(inspector->changes, CHANGED_LAYERS);
}

Inspector *inspector_new(Changes *changes)
{
    Inspector *inspector = g_new0(Inspector, 1);
    inspector->changes = changes;
    inspector->lens = lens_new();
    inspector->lane = lane_new(false);
    return inspector;
}

void inspector_free(Inspector *inspector)
{
    lane_free(inspector->lane);
    lens_free(inspector->lens);
    inspector_forget(inspector);
    g_free(inspector);
}

void inspector_forget(Inspector *inspector)
{
    inspector->era++;
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        look_clear(&inspector->latest[layer]);
}

Field *inspector_get(Inspector *inspector, Layer layer, const Run *run, Iterate *iterate)
{
    static const TaskKind LOOK = {compute, file_look, look_free};
    const Look *latest = &inspector->latest[layer];
    if (layer < LAYER_SPECTRUM)
        iterate = NULL;
    else if (!iterate)
        return NULL;
    if ((latest->problem != run->problem || latest->iterate != iterate) &&
        !(inspector->working & 1U << layer)) {
        Look *look = g_new(Look, 1);
        *look = (Look){inspector, inspector->era,
                       layer,     problem_ref(run->problem),
                       run->used, iterate ? iterate_ref(iterate) : NULL};
        inspector->working |= 1U << layer;
        lane_push(inspector->lane, &LOOK, look);
    }
    return latest->field;
}

bool inspector_is_working(const Inspector *inspector)
{
    return inspector->working != 0;
}
