#include "app/lessons/lesson-text.h"

#include "app/settings/settings.h"

#include <math.h>

static bool read_term(QuantityReader reader, const char *word, double *value, GError **error)
{
    if (!word)
        return app_fail(error, APP_ERROR_INPUT, _("a claim ends too soon"));
    return number_parse(word, value) || reader.read(reader.data, word, value) ||
           app_fail(error, APP_ERROR_INPUT, _("there is no quantity “%s”"), word);
}

/* Counts are given in full, and everything else to three digits; thousands have commas. */
static void append_quantity(GString *text, double value)
{
    const NumberText brief = number_text(value, value == round(value) ? 0 : 3);
    const size_t start = text->len;
    if (!(value >= 999.5 && value < 1e12)) {
        g_string_append(text, isnan(value) ? "…" : brief.text);
        return;
    }
    g_string_append(text, number_text(g_ascii_strtod(brief.text, NULL), 0).text);
    for (size_t end = text->len; end > start + 3; end -= 3)
        g_string_insert_c(text, (gssize)end - 3, ',');
}

char *lesson_text_fill(const char *text, QuantityReader reader, GError **error)
{
    g_autoptr(GString) filled = g_string_new(NULL);
    for (const char *open, *close; (open = strchr(text, '{')); text = close + 1) {
        close = strchr(open, '}');
        if (!close) {
            app_fail(error, APP_ERROR_INPUT, _("a { has no }"));
            return NULL;
        }
        g_autofree char *name = g_strndup(open + 1, close - open - 1);
        double value = NAN;
        if (!read_term(reader, name, &value, error))
            return NULL;
        g_string_append_len(filled, text, open - text);
        append_quantity(filled, value);
    }
    g_string_append(filled, text);
    /* No line ends before a unit or within a formula. */
    g_string_replace(filled, " dB", "\u00a0dB", 0);
    g_string_replace(filled, " = ", "\u00a0=\u00a0", 0);
    g_string_replace(filled, " − ", "\u00a0−\u00a0", 0);
    return g_strdup(filled->str);
}

/* A term, or two with * or + between them. Moves `words` past it. */
static bool read_side(QuantityReader reader, char ***words, double *value, GError **error)
{
    double second = NAN;
    if (!read_term(reader, **words, value, error))
        return false;
    const char *sign = *++*words;
    if (g_strcmp0(sign, "*") != 0 && g_strcmp0(sign, "+") != 0)
        return true;
    if (!read_term(reader, *++*words, &second, error))
        return false;
    *value = *sign == '*' ? *value * second : *value + second;
    ++*words;
    return true;
}

static bool compare(QuantityReader reader, char **words, Verdict *verdict, GError **error)
{
    double left = NAN, right = NAN;
    if (!read_side(reader, &words, &left, error))
        return false;
    const char *sign = *words++;
    if (g_strcmp0(sign, "<") != 0 && g_strcmp0(sign, ">") != 0)
        return app_fail(error, APP_ERROR_INPUT, _("a claim compares with < or >, between spaces"));
    if (!read_side(reader, &words, &right, error))
        return false;
    if (*words)
        return app_fail(error, APP_ERROR_INPUT, _("“%s” follows the end of a claim"), *words);
    if (isnan(left) || isnan(right))
        *verdict = MAX(*verdict, VERDICT_OPEN);
    else if (*sign == '<' ? left >= right : left <= right)
        *verdict = VERDICT_FALSE;
    return true;
}

Verdict claim_judge(const char *claim, QuantityReader reader, GError **error)
{
    g_auto(GStrv) comparisons = g_strsplit(claim ? claim : "", ";", -1);
    Verdict verdict = VERDICT_TRUE;
    for (char **comparison = comparisons; *comparison; comparison++) {
        g_auto(GStrv) words = g_regex_split_simple("[ \t]+", g_strstrip(*comparison), 0, 0);
        if (**comparison && !compare(reader, words, &verdict, error))
            return VERDICT_MALFORMED;
    }
    return verdict;
}
