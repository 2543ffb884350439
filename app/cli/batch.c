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

static bool has_converged(const ResultFolder *folder, size_t index)
{
    g_autoptr(JsonObject) report = result_folder_report(folder, index);
    return report && g_strcmp0(json_object_get_string_member_with_default(report, "status", NULL),
                               "converged") == 0;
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
        const ItemState state = result_folder_state(folder, index, error);
        if (state == ITEM_UNREADABLE)
            return EXIT_FAILED;
        if (state == ITEM_DONE || state == ITEM_UNCHECKED) {
            batch->kept++;
            batch->unchecked += state == ITEM_UNCHECKED;
            batch->unfinished += !has_converged(folder, index);
            continue;
        }
        if (state == ITEM_OUTDATED)
            g_printerr(_("warning: The data of slice %zu have changed, so it is solved again.\n"),
                       index);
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
    return terminal_interrupted() || batch->unfinished ? EXIT_STOPPED_EARLY : outcome;
}

void batch_account(const Batch *batch, const char *sentence, bool quiet)
{
    if (batch->kept && !quiet)
        g_printerr(_("note: %s\n"), sentence);
    if (batch->unfinished)
        g_printerr(
            ngettext("warning: %zu earlier result did not converge; results.csv says which.\n",
                     "warning: %zu earlier results did not converge; results.csv says which.\n",
                     batch->unfinished),
            batch->unfinished);
    if (batch->unchecked)
        g_printerr(
            _("warning: An older release wrote these results, and did not record each slice's "
              "data. If the data have changed since, choose another folder.\n"));
}
