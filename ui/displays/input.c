#include "ui/displays/input.h"

#include "app/jobs/timeline.h"

DisplayInput display_input(const Workbench *workbench)
{
    const LiveSolve *live = workbench->live;
    const Run *ghost = live_solve_ghost(live);
    return (DisplayInput){workbench, live_solve_shown(live), live_solve_iterate(live),
                          live_solve_frame(live), ghost && !ghost->tiles ? ghost : NULL};
}

DisplayInput display_input_for_newton(const DisplayInput *in)
{
    DisplayInput newton = *in;
    if (in->ghost && run_is_first_order(in->ghost))
        newton.ghost = NULL;
    return newton;
}
