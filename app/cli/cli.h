/* What the commands of `pdncg` share. */
#pragma once

#include "app/batch/result-folder.h"
#include "app/import/import.h"
#include "app/solving/engine.h"

typedef enum {
    EXIT_DONE,
    EXIT_FAILED,
    EXIT_USAGE,
    EXIT_STOPPED_EARLY
} ExitStatus;

/* Which of the shared flags a command takes. */
typedef enum {
    TAKES_SAMPLING = 1,
    TAKES_SOLVING = 2,
    TAKES_IMPORT = 4,
    TAKES_OUTPUT = 8,
    TAKES_REPORT = 16,
    TAKES_RECORDS = 32, /* --project, --reference and --stop-error */
    TAKES_VOLUMES = 64  /* a range of slices */
} Takes;

typedef struct {
    const char *input; /* or NULL */
    char *example;
    char *output, *report, *project;
    char *reference, *stop_error;
    gboolean quiet, defaults, help;
    ImportOptions import;
    Settings settings;
    guint64 sampling_given; /* a bit for each setting_at */
    bool takes_volumes;
    GStrv words;
} Arguments;

typedef struct {
    const char *name, *operands, *summary;
    Takes takes;
    const GOptionEntry *flags; /* its own; may be NULL */
    /* Leaves `error` set on failure, and the status is then ignored. */
    ExitStatus (*run)(const Arguments *arguments, GError **error);
    bool restores; /* its input is opened with --as picture */
} Command;

extern const Command solve_command, restore_command, sample_command, info_command, spectrum_command,
    sweep_command, replay_command, example_command;

/* arguments.c */
/* With --help it prints the help, and the command is not to be run. */
bool arguments_parse(Arguments *arguments, const Command *command, char **argv, GError **error);
void arguments_clear(Arguments *arguments);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, arguments_clear)
bool arguments_need_output(const Arguments *arguments, GError **error);
/* Fails if an output would replace another, or a file that was read so far. The writer would refuse
 * too, but only after the solve. */
bool arguments_check_outputs(const Arguments *arguments, GError **error);
/* Fails if writing `path` would replace one of those outputs. */
bool arguments_check_output(const Arguments *arguments, const char *path, GError **error);
Source *arguments_source(const Arguments *arguments, GError **error);
/* The same, with an importer that then knows the source's files. */
Source *arguments_open(const Arguments *arguments, Importer *importer, GError **error);
/* Also prints what was assumed. */
Problem *arguments_problem(const Arguments *arguments, const Source *source, GError **error);

/* terminal.c */
/* From here on the first Ctrl-C cancels the engine, and a second ends the program. */
void terminal_catch_interrupts(Engine *engine);
bool terminal_interrupted(void);
void terminal_note(const GPtrArray *sentences);
/* Rewrites one line, if standard error is a terminal. */
void terminal_progress(const Engine *engine, const char *prefix);
void terminal_clear_progress(void);
char *terminal_outcome(const Run *run);
/* Prints the run's warnings and, unless quiet, its outcome after `prefix`. */
void terminal_conclude(const Run *run, const char *prefix, bool quiet);

/* batch.c */
typedef struct {
    ResultFolder folder;
    /* Solves one that is missing, and adds it to the folder. */
    ExitStatus (*solve)(void *data, size_t index, GError **error);
    size_t (*index_at_turn)(void *data, size_t turn); /* NULL to go in order */
    void *data;
    bool has_index;
    size_t index;
    size_t kept;                  /* how many were found done */
    size_t unfinished, unchecked; /* of those, how many stopped early; are ITEM_UNCHECKED */
} Batch;

/* `text` is that of --index, or NULL. */
bool batch_parse_index(Batch *batch, const char *text, size_t first, size_t last, GError **error);
ExitStatus batch_run(Batch *batch, GError **error);
/* Tells of those that were found done. `sentence` says how many they are. */
void batch_account(const Batch *batch, const char *sentence, bool quiet);

/* volume.c */
extern const GOptionEntry volume_flags[];
/* Whether a volume's slices would go there as files of their own. */
bool names_a_folder(const char *path);
bool volume_check_flags(const Arguments *arguments, bool is_volume, GError **error);
/* `source` and `problem` are of the middle slice. */
ExitStatus volume_solve(const Arguments *arguments, Source *source, Problem *problem,
                        GError **error);

/* solve.c */
/* Writes the result and the report, where they are asked for. */
ExitStatus solve_deliver(const Run *run, const Arguments *arguments, GError **error);
ExitStatus solve_exit_status(const Run *run, GError **error);

/* sample.c */
bool names_a_set(const char *path);
