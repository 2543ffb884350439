#include "app/document/selection.h"

#include "app/jobs/changes.h"
#include "app/jobs/task.h"
#include "app/jobs/timeline.h"

guint selection_set_run(Selection *selection, Run *run)
{
    Run *former = selection->run;
    const bool same_problem = former && run && former->problem == run->problem;
    selection->run = run ? run_ref(run) : NULL;
    selection_seek(selection, G_MAXUINT);
    if (former)
        task_release(former, (GDestroyNotify)run_unref);
    return CHANGED_RUN | (same_problem ? 0 : CHANGED_PROBLEM);
}

void selection_seek(Selection *selection, guint frame)
{
    const guint length = selection->run ? timeline_length(selection->run) : 0;
    selection->frame = MIN(frame, MAX(length, 1) - 1);
    g_clear_pointer(&selection->iterate, iterate_unref);
    selection->iterate = selection->run ? timeline_frame(selection->run, selection->frame) : NULL;
}
