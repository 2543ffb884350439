#include "app/cli/cli.h"

#include "app/base/translation.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const Command *const COMMANDS[] = {
    &solve_command,   &restore_command,  &sample_command, &info_command,
    &example_command, &spectrum_command, &sweep_command,  &replay_command,
};

static void print_usage(FILE *stream)
{
    (void)fputs(_("Usage: pdncg COMMAND [ARGUMENT…]\n\nCompressed-sensing reconstruction by "
                  "primal-dual Newton conjugate gradients.\n\nCommands:\n"),
                stream);
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        (void)fprintf(stream, "  %-10s%s\n", COMMANDS[i]->name, _(COMMANDS[i]->summary));
    (void)fputs(_("\n“pdncg COMMAND --help” lists its flags; “pdncg --version” gives the version.\n"
                  "Exit status: 0 done; 1 bad input or failure; 2 bad usage; 3 stopped early.\n"),
                stream);
}

static ExitStatus run_command(char **argv, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
        if (strcmp(argv[0], COMMANDS[i]->name) == 0) {
            g_auto(Arguments) arguments = {0};
            if (!arguments_parse(&arguments, COMMANDS[i], argv, error))
                return EXIT_USAGE;
            return arguments.help ? EXIT_DONE : COMMANDS[i]->run(&arguments, error);
        }
    }
    app_fail(error, APP_ERROR_USAGE, _("there is no command “%s”; try “pdncg --help”"), argv[0]);
    return EXIT_USAGE;
}

static ExitStatus dispatch(char **argv, GError **error)
{
    if (!*argv) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    const bool wants_help =
        g_strv_contains((const char *const[]){"--help", "-h", "help", NULL}, *argv);
    if (wants_help && argv[1])
        return run_command((char *[]){argv[1], (char *)"--help", NULL}, error);
    if (wants_help)
        print_usage(stdout);
    else if (strcmp(*argv, "--version") == 0)
        g_print("pdncg %s\n", pdncg_version());
    else
        return run_command(argv, error);
    return EXIT_DONE;
}

/* Large arrays are asked for beforehand. Where even a small one fails, GLib would abort. */
static void on_fatal_error(const char *domain, GLogLevelFlags level, const char *message,
                           void *data)
{
    static const char CAUSE[] = "failed to allocate ";
    const char *found = strstr(message, CAUSE);
    if (!found) {
        g_log_default_handler(domain, level, message, data);
        return;
    }
    (void)fprintf(stderr, _("pdncg: there is not enough memory for %llu more bytes\n"),
                  strtoull(found + strlen(CAUSE), NULL, 10));
    _exit(EXIT_FAILED);
}

int main(int argc, char **argv)
{
    /* Messages are UTF-8 and numbers have a decimal point, whatever the user's locale. */
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    translation_start();
    inputs_keep_all();
    g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL | G_LOG_FLAG_RECURSION,
                      on_fatal_error, NULL);
    /* A file-size limit must fail the write, not kill the program with its temporary file left. */
    (void)signal(SIGXFSZ, SIG_IGN);
    g_autoptr(GError) error = NULL;
    const ExitStatus status = dispatch(argv + MIN(argc, 1), &error);
    if (!error && (fflush(stdout) != 0 || ferror(stdout)))
        app_fail(&error, APP_ERROR_INPUT, _("cannot write to standard output"));
    if (!error)
        return (int)status;
    g_autofree char *message = g_utf8_make_valid(error->message, -1);
    terminal_clear_progress();
    g_printerr("pdncg: %s\n", message);
    return g_error_matches(error, APP_ERROR, APP_ERROR_USAGE) ? EXIT_USAGE : EXIT_FAILED;
}
