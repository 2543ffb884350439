#include "app/document/selection.h"

#include "app/jobs/changes.h"
#include "app/jobs/timeline.h"

guint selection_set_run(Selection *selection, Run *run)
{
    g_autoptr(Run) former = selection->run;
    selection->run = run ? run_ref(run) : NULL;
    selection_seek(selection, G_MAXUINT);
    return CHANGED_RUN | (former && run && former->problem == run->problem ? 0 : CHANGED_PROBLEM);
}

void selection_seek(Selection *selection, guint frame)
{
    const guint length = selection->run ? timeline_length(selection->run) : 0;
    selection->frame = MIN(frame, MAX(length, 1) - 1);
    g_clear_pointer(&selection->iterate, iterate_unref);
    selection->iterate = selection->run ? timeline_frame(selection->run, selection->frame) : NULL;
}
