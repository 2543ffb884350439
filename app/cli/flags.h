#pragma once

#include "app/cli/cli.h"

typedef struct {
    char *text;
    gboolean on;
} Given;

typedef struct {
    GArray *entries;     /* GOptionEntry, ended by zeros */
    GPtrArray *headings; /* of each entry's part of the help */
    GPtrArray *texts;    /* that the entries borrow */
    Given *given;        /* by the setting's index */
} Flags;

/* Parsing the entries fills `arguments` and `given`. */
Flags flags_of(const Command *command, Arguments *arguments);
void flags_clear(Flags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flags, flags_clear)
void flags_print_help(const Flags *flags, const Command *command);
