/* Each part of a loop has its own helper, which keeps its data in that core's cache. The caller
 * takes over any part that has not begun, so a helper that lost its core to the window delays
 * nothing. Helpers spin briefly between loops, which last tens of microseconds, and then sleep. */
#include "core/team.h"

#include <pthread.h>
#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>

enum {
    DEFAULT_MAX_THREADS = 4,
    PARALLEL_FROM = 40000,
    SPINS_PER_YIELD = 256,
    SPINS_BEFORE_SLEEP = 16384
};

typedef enum {
    PART_DONE,
    PART_OFFERED,
    PART_TAKEN
} PartState;

typedef struct {
    alignas(64) _Atomic PartState state;
    TeamJob job;
    const void *context;
    Span span;
    Sums sums;
    PdncgTeam *team;
    pthread_t thread;
} Helper;

struct PdncgTeam {
    Helper helpers[TEAM_MAX_THREADS]; /* the first stands for the caller and has no thread */
    size_t size;
    atomic_int sleepers;
    atomic_bool quitting;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    Arena arena;
};

static void relax(unsigned spins)
{
    if (spins % SPINS_PER_YIELD == 0)
        sched_yield();
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

static bool try_part(Helper *helper)
{
    PartState offered = PART_OFFERED;
    if (atomic_load(&helper->state) != PART_OFFERED ||
        !atomic_compare_exchange_strong(&helper->state, &offered, PART_TAKEN))
        return false;
    helper->sums = helper->job(helper->context, helper->span);
    atomic_store(&helper->state, PART_DONE);
    return true;
}

static void sleep_until_offered(Helper *helper)
{
    PdncgTeam *team = helper->team;
    pthread_mutex_lock(&team->lock);
    team->sleepers++;
    if (helper->state != PART_OFFERED && !team->quitting)
        pthread_cond_wait(&team->wake, &team->lock);
    team->sleepers--;
    pthread_mutex_unlock(&team->lock);
}

static void *help(void *data)
{
    Helper *helper = data;
    for (unsigned spins = 1; !helper->team->quitting; spins++) {
        if (try_part(helper)) {
            spins = 0;
        } else if (spins < SPINS_BEFORE_SLEEP) {
            relax(spins);
        } else {
            sleep_until_offered(helper);
            spins = 0;
        }
    }
    return NULL;
}

static void wake_helpers(PdncgTeam *team)
{
    pthread_mutex_lock(&team->lock);
    pthread_cond_broadcast(&team->wake);
    pthread_mutex_unlock(&team->lock);
}

static size_t default_threads(void)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return 1;
    return smaller((size_t)CPU_COUNT(&allowed), DEFAULT_MAX_THREADS);
}

PdncgTeam *pdncg_team_new(int threads, PdncgError *error)
{
    if (threads < 0 || threads > TEAM_MAX_THREADS) {
        fail(error, PDNCG_ERROR_ARGUMENT, "the thread count must be from 0 to %d",
             TEAM_MAX_THREADS);
        return NULL;
    }
    Arena arena = {0};
    PdncgTeam *team = ARENA_NEW(&arena, PdncgTeam, 1);
    if (!team) {
        fail_memory(error);
        return NULL;
    }
    team->arena = arena;
    pthread_mutex_init(&team->lock, NULL);
    pthread_cond_init(&team->wake, NULL);
    const size_t wanted = threads ? (size_t)threads : default_threads();
    for (team->size = 1; team->size < wanted; team->size++) {
        Helper *helper = &team->helpers[team->size];
        helper->team = team;
        if (pthread_create(&helper->thread, NULL, help, helper) != 0) {
            pdncg_team_free(team);
            fail(error, PDNCG_ERROR_MEMORY, "the system would not start %zu threads", wanted);
            return NULL;
        }
    }
    return team;
}

void pdncg_team_free(PdncgTeam *team)
{
    if (!team)
        return;
    team->quitting = true;
    wake_helpers(team);
    for (size_t i = 1; i < team->size; i++)
        pthread_join(team->helpers[i].thread, NULL);
    pthread_cond_destroy(&team->wake);
    pthread_mutex_destroy(&team->lock);
    Arena arena = team->arena;
    arena_clear(&arena);
}

size_t pdncg_team_size(const PdncgTeam *team)
{
    return team ? team->size : 1;
}

size_t team_parts(const PdncgTeam *team, size_t work)
{
    return work < PARALLEL_FROM ? 1 : pdncg_team_size(team);
}

Span span_of(size_t count, size_t part, size_t parts)
{
    return (Span){count * part / parts, count * (part + 1) / parts, part};
}

Sums team_split(PdncgTeam *team, size_t parts, size_t count, TeamJob job, const void *context)
{
    for (size_t part = 1; part < parts; part++) {
        Helper *helper = &team->helpers[part];
        helper->job = job;
        helper->context = context;
        helper->span = span_of(count, part, parts);
        helper->state = PART_OFFERED;
    }
    if (parts > 1 && team->sleepers > 0)
        wake_helpers(team);
    Sums total = job(context, span_of(count, 0, parts));
    for (size_t part = 1; part < parts; part++)
        try_part(&team->helpers[part]);
    for (size_t part = 1; part < parts; part++) {
        const Helper *helper = &team->helpers[part];
        for (unsigned spins = 1; helper->state != PART_DONE; spins++)
            relax(spins);
        total.first += helper->sums.first;
        total.second += helper->sums.second;
    }
    return total;
}

Sums team_for(PdncgTeam *team, size_t count, TeamJob job, const void *context)
{
    return team_split(team, team_parts(team, count), count, job, context);
}
