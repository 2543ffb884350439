#include "app/inspect/layer-cache.h"

#include "app/jobs/task.h"

typedef struct {
    LayerCache *cache;
    Layer layer;
    Problem *problem;
    Settings used;
    Iterate *iterate; /* NULL for a layer of the problem alone */
    Field *field;
} LayerTask;

struct LayerCache {
    Changes *changes;
    GCancellable *listener;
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
    task->field = layer_compute(task->layer, task->problem, &task->used, task->iterate);
}

static void keep_layer(void *data)
{
    LayerTask *task = data;
    LayerCache *cache = task->cache;
    cache->working &= ~(1U << task->layer);
    const LayerTask former = cache->latest[task->layer];
    cache->latest[task->layer] = *task;
    *task = former;
    changes_emit(cache->changes, CHANGED_LAYERS);
}

LayerCache *layer_cache_new(Changes *changes)
{
    LayerCache *cache = g_new0(LayerCache, 1);
    cache->changes = changes;
    cache->listener = g_cancellable_new();
    return cache;
}

void layer_cache_free(LayerCache *cache)
{
    layer_cache_forget(cache);
    g_object_unref(cache->listener);
    g_free(cache);
}

void layer_cache_forget(LayerCache *cache)
{
    cancellable_drop(&cache->listener);
    cache->listener = g_cancellable_new();
    cache->working = 0;
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        task_clear(&cache->latest[layer]);
}

Field *layer_cache_get(LayerCache *cache, Layer layer, const Run *run, Iterate *iterate)
{
    static const TaskKind LAYER = {compute, keep_layer, task_free};
    const LayerTask *latest = &cache->latest[layer];
    if (layer < LAYER_SPECTRUM)
        iterate = NULL;
    else if (!iterate)
        return NULL;
    if ((latest->problem != run->problem || latest->iterate != iterate) &&
        !(cache->working & 1U << layer)) {
        LayerTask *task = g_new(LayerTask, 1);
        *task = (LayerTask){cache, layer, problem_ref(run->problem), run->used,
                            iterate ? iterate_ref(iterate) : NULL};
        cache->working |= 1U << layer;
        task_run(&LAYER, task, cache->listener);
    }
    return latest->field;
}

bool layer_cache_is_working(const LayerCache *cache)
{
    return cache->working != 0;
}
