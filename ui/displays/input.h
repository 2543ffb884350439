/* What a display is drawn from. */
#pragma once

#include "app/document/workbench.h"

/* It borrows all of it. */
typedef struct {
    const Workbench *workbench;
    Run *run;
    Iterate *iterate; /* or NULL */
    guint frame;
    const Run *ghost; /* or NULL */
} DisplayInput;

/* For the run shown, which may be NULL. */
DisplayInput display_input(const Workbench *workbench);
/* The same with no ghost, if that took no Newton steps. */
DisplayInput display_input_for_newton(const DisplayInput *in);
