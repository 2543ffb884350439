/* The functions behind the table of displays, and what they share with the other views. */
#pragma once

#include "app/document/workbench.h"
#include "ui/draw/tile.h"

/* pictures.c */
Tile *build_truth(const Workbench *workbench, int variant);
Tile *build_naive(const Workbench *workbench, int variant);
Tile *build_iterate(const Workbench *workbench, int variant);
Tile *build_phase(const Workbench *workbench, int variant);
Tile *build_extra_layer(const Workbench *workbench, int index);
Tile *build_difference(const Workbench *workbench, int variant);
Tile *build_step(const Workbench *workbench, int variant);
Tile *build_sampling(const Workbench *workbench, int variant);
Tile *build_layer(const Workbench *workbench, int layer);
Tile *build_sorted(const Workbench *workbench, int variant);
/* A picture, or for a signal its waveform. */
Tile *tile_of_field(Field *field, const Problem *problem);

/* restoring.c */
bool problem_is_picture(const Problem *problem);
Tile *build_wipe(const Workbench *workbench, int variant);
Tile *build_removed(const Workbench *workbench, int variant);

/* signals.c */
Tile *build_signal_spectrum(const Workbench *workbench, int variant);
Tile *build_spectrogram(const Workbench *workbench, int layer);
Chart *waveform_chart(const Problem *problem);
/* Further channels take the inks after `ink`. */
void waveform_add(Chart *chart, const Field *field, const char *name, Ink ink);

/* history.c */
enum {
    BY_ITERATION,
    BY_TIME
};
Tile *build_error(const Workbench *workbench, int by);
Tile *build_pcg(const Workbench *workbench, int variant);
Tile *build_objective(const Workbench *workbench, int variant);
Tile *build_step_length(const Workbench *workbench, int variant);
/* A chart with the run's stages and the cursor, to which columns of its history are added. */
Chart *history_chart(const LiveSolve *live, int by, Axis y);
Chart *convergence_chart(int by, Axis y);
/* `column` is an offset into HistoryRow, of a double. */
void history_add(Series *series, const Run *run, int by, size_t column);

/* method.c */
Tile *build_spectrum(const Workbench *workbench, int variant);
Tile *build_pcg_residual(const Workbench *workbench, int variant);
Tile *build_huber(const Workbench *workbench, int variant);
Tile *build_schedule(const Workbench *workbench, int variant);
Tile *build_choice(const Workbench *workbench, int variant);

/* algorithm.c */
Tile *build_algorithm(const Workbench *workbench, int variant);

#define AWAITING_STEP _("Waiting for the first step…")
#define NO_NEWTON_SYSTEMS _("PDHG is a first-order method: it solves no Newton systems.")
#define ONLY_WARM_UP _("The warm-up takes first-order steps, which solve no Newton system.")
#define NO_TRUTH _("The original is not known for these measurements.")
