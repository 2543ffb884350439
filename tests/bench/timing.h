/* Timing, and rows of the Markdown table. */
#pragma once

#include <glib.h>

static inline double now_ms(void)
{
    return (double)g_get_monotonic_time() / 1e3;
}

/* The least of `rounds` timings of `calls` calls each, in milliseconds a call. */
static inline double best_ms(void (*work)(void *data), void *data, int rounds, int calls)
{
    double best = G_MAXDOUBLE;
    for (int round = 0; round < rounds; round++) {
        const double start = now_ms();
        for (int call = 0; call < calls; call++)
            work(data);
        const double elapsed = (now_ms() - start) / calls;
        best = MIN(best, elapsed);
    }
    return best;
}

static inline void print_ratio(const char *work, double ours, double theirs, const char *target)
{
    g_print("| %s | %.*f ms ÷ %.*f ms = **%.2f** | %s |\n", work, ours < 10 ? 2 : 0, ours,
            theirs < 10 ? 2 : 0, theirs, ours / theirs, target);
}

static inline void print_heading(void)
{
    g_print("\n| work | measured | target |\n| --- | --- | --- |\n");
}

/* For best_ms. `arguments` ends with NULL. */
static inline void run_command(void *arguments)
{
    g_autoptr(GError) error = NULL;
    int status = 0;
    if (g_spawn_sync(NULL, arguments, NULL,
                     G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL,
                     NULL, NULL, NULL, NULL, &status, &error))
        g_spawn_check_wait_status(status, &error);
    g_assert_no_error(error);
}
