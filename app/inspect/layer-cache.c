#include "app/inspect/layer-cache.h"

#include "app/jobs/lane.h"

typedef struct {
    LayerCache *layer_cache;
    guint era;
    Layer layer;
    Problem *problem;
    Settings used;
    Iterate *iterate; /* NULL for a layer of the problem alone */
    Field *field;
} LayerTask;

struct LayerCache {
    Changes *changes;
    Lane *lane;
    Lens *lens; /* the lane's */
    guint era;  /* counts the times that it forgot */
    LayerTask latest[LAYER_COUNT];
    guint working; /* one bit for each layer */
};

static void task_clear(LayerTask *task)
{
    g_clear_pointer(&task->problem, problem_unref);
    g_clear_pointer(&task->iterate, iterate_unref);
    g_clear_pointer(&task->field, field_unref);
}

static void task_free(void *data)
{
    task_clear(data);
    g_free(data);
}

static void compute(void *data)
{
    LayerTask *task = data;
    task->field = lens_compute(task->layer_cache->lens, task->layer, task->problem, &task->used,
                               task->iterate);
}

static void keep_layer(void *data)
{
    LayerTask *task = data;
    LayerCache *layer_cache = task->layer_cache;
    layer_cache->working &= ~(1U << task->layer);
    if (task->era == layer_cache->era) {
        const LayerTask former = layer_cache->latest[task->layer];
        layer_cache->latest[task->layer] = *task;
        *task = former;
    }
    changes_emit(layer_cache->changes, CHANGED_LAYERS);
}

LayerCache *layer_cache_new(Changes *changes)
{
    LayerCache *layer_cache = g_new0(LayerCache, 1);
    layer_cache->changes = changes;
    layer_cache->lens = lens_new();
    layer_cache->lane = lane_new(false);
    return layer_cache;
}

void layer_cache_free(LayerCache *layer_cache)
{
    lane_free(layer_cache->lane);
    lens_free(layer_cache->lens);
    layer_cache_forget(layer_cache);
    g_free(layer_cache);
}

void layer_cache_forget(LayerCache *layer_cache)
{
    layer_cache->era++;
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        task_clear(&layer_cache->latest[layer]);
}

Field *layer_cache_get(LayerCache *layer_cache, Layer layer, const Run *run, Iterate *iterate)
{
    static const TaskKind LOOK = {compute, keep_layer, task_free};
    const LayerTask *latest = &layer_cache->latest[layer];
    if (layer < LAYER_SPECTRUM)
        iterate = NULL;
    else if (!iterate)
        return NULL;
    if ((latest->problem != run->problem || latest->iterate != iterate) &&
        !(layer_cache->working & 1U << layer)) {
        LayerTask *task = g_new(LayerTask, 1);
        *task = (LayerTask){layer_cache, layer_cache->era,
                            layer,       problem_ref(run->problem),
                            run->used,   iterate ? iterate_ref(iterate) : NULL};
        layer_cache->working |= 1U << layer;
        lane_push(layer_cache->lane, &LOOK, task);
    }
    return latest->field;
}

bool layer_cache_is_working(const LayerCache *layer_cache)
{
    return layer_cache->working != 0;
}
