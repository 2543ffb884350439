/* Numbers as text, with a decimal point in any locale. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
} NumberText;

/* `digits` 0 is the shortest exact form. */
NumberText number_text(double value, int digits);
/* False unless all of `text` is one finite number. */
bool number_parse(const char *text, double *value);
