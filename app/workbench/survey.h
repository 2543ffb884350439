/* A sweep, solved point by point in the background. */
#pragma once

#include "app/solving/sweep.h"
#include "app/workbench/changes.h"
#include "app/workbench/worker.h"

/* Anyone may read the first fields; only these functions change them. */
typedef struct {
    Sweep sweep;
    size_t points, solved; /* both 0 before the first sweep */
    Run **runs;            /* by point; NULL where it is not solved */
    bool running;

    Changes *changes;
    Worker *worker;
    Job job;
    size_t turn;
} Survey;

Survey *survey_new(Changes *changes);
void survey_free(Survey *survey);
/* `job` gives the source and the mask. Warm starts apply only where the sweep prefers them. */
bool survey_start(Survey *survey, const Sweep *sweep, const Job *job, bool allow_warm,
                  GError **error);
/* Keeps the points that are done. */
void survey_cancel(Survey *survey);
/* Shows a stored sweep, or none for NULL. */
void survey_load(Survey *survey, const Sweep *sweep, Run *const *runs);
/* The point of highest PSNR; −1 without a truth. */
int survey_best(const Survey *survey);
/* "c = 0.01, μ = 0.001" */
char *survey_label(const Survey *survey, size_t point);
