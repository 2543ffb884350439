/* Filling a folder of results: all that are missing, or the one that --index names. */
#include "app/cli/cli.h"

bool batch_parse_index(Batch *batch, const char *text, size_t first, size_t last, GError **error)
{
    guint64 index = 0;
    batch->has_index = text != NULL;
    if (text && !g_ascii_string_to_unsigned(text, 10, first, last, &index, NULL))
        return app_fail(error, APP_ERROR_USAGE, _("index must be from %zu to %zu, not “%s”"), first,
                        last, text);
    batch->index = index;
    return true;
}

ExitStatus batch_run(Batch *batch, GError **error)
{
    const ResultFolder *folder = &batch->folder;
    ExitStatus outcome = EXIT_DONE;
    gint64 table_due = 0;
    for (size_t turn = folder->first; turn <= folder->last && !terminal_interrupted(); turn++) {
        const size_t index = batch->index_at_turn ? batch->index_at_turn(batch->data, turn) : turn;
        if (batch->has_index && index != batch->index)
            continue;
        if (result_folder_has(folder, index)) {
            batch->kept++;
            continue;
        }
        const ExitStatus status = batch->solve(batch->data, index, error);
        if (status == EXIT_FAILED)
            return status;
        outcome = MAX(outcome, status);
        /* The table is rebuilt from every report, so a large folder spaces that out. */
        const gint64 now = g_get_monotonic_time();
        if (now >= table_due && !batch->has_index) {
            if (!result_folder_tabulate(folder, error))
                return EXIT_FAILED;
            table_due = now + 10 * (g_get_monotonic_time() - now);
        }
    }
    if (!result_folder_tabulate(folder, error))
        return EXIT_FAILED;
    return terminal_interrupted() ? EXIT_STOPPED_EARLY : outcome;
}
