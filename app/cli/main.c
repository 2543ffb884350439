#include "app/cli/cli.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static const Command *const COMMANDS[] = {
    &solve_command,    &sample_command, &info_command,   &example_command,
    &spectrum_command, &sweep_command,  &replay_command,
};

static void print_usage(FILE *stream)
{
    (void)fputs("Usage: pdncg COMMAND [ARGUMENT…]\n\nCompressed-sensing reconstruction by "
                "primal-dual Newton conjugate gradients.\n\nCommands:\n",
                stream);
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        (void)fprintf(stream, "  %-10s%s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    (void)fputs(
        "\n“pdncg COMMAND --help” lists a command’s flags; “pdncg --version” gives the version.\n"
        "Exit status: 0 done; 1 bad input or failure; 2 bad usage; 3 stopped early.\n",
        stream);
}

static ExitStatus run_command(char **argv, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
        if (strcmp(argv[0], COMMANDS[i]->name) == 0) {
            g_auto(Arguments) arguments = {0};
            return arguments_parse(&arguments, COMMANDS[i], argv, error)
                       ? COMMANDS[i]->run(&arguments, error)
                       : EXIT_USAGE;
        }
    }
    app_fail(error, APP_ERROR_USAGE, "there is no command “%s”; try “pdncg --help”", argv[0]);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    /* Messages are UTF-8 and numbers have a decimal point, whatever the user's locale. */
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    /* A file-size limit must fail the write, not kill the program with its temporary file left. */
    (void)signal(SIGXFSZ, SIG_IGN);
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    if (g_strv_contains((const char *const[]){"--help", "-h", "help", NULL}, argv[1])) {
        print_usage(stdout);
        return EXIT_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        g_print("pdncg %s\n", pdncg_version());
        return EXIT_DONE;
    }
    g_autoptr(GError) error = NULL;
    const ExitStatus status = run_command(argv + 1, &error);
    if (!error)
        return (int)status;
    g_autofree char *message = g_utf8_make_valid(error->message, -1);
    terminal_clear_progress();
    g_printerr("pdncg: %s\n", message);
    return error->domain == G_OPTION_ERROR || g_error_matches(error, APP_ERROR, APP_ERROR_USAGE)
               ? EXIT_USAGE
               : EXIT_FAILED;
}
