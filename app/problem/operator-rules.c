#include "app/problem/operator-rules.h"

bool operator_has_random_entries(const PdncgOperatorInfo *info)
{
    return info->entries == PDNCG_ENTRIES_MATRIX || info->entries == PDNCG_ENTRIES_BLOCKS;
}

bool operator_has_mask(const PdncgOperatorInfo *info)
{
    return info->domain != PDNCG_DOMAIN_NONE && info->domain != PDNCG_DOMAIN_RAYS;
}

bool operator_has_constant_row(const PdncgOperatorInfo *info)
{
    return operator_has_mask(info) && info->domain != PDNCG_DOMAIN_PIXELS;
}

static bool has_choice_of_readings(const PdncgOperatorInfo *info)
{
    return info->domain != PDNCG_DOMAIN_NONE || operator_has_random_entries(info);
}

static bool has_choice_of_pattern(const PdncgOperatorInfo *info)
{
    return operator_has_mask(info) || operator_has_random_entries(info);
}

/* Scrambling adds nothing to a random matrix or a choice of pixels, and would undo a blur. */
static bool gains_from_scrambling(const PdncgOperatorInfo *info)
{
    return operator_has_constant_row(info) || info->entries == PDNCG_ENTRIES_BLOCKS;
}

bool operator_takes_setting(const PdncgOperatorInfo *info, const char *setting)
{
    static const struct {
        const char *setting;
        bool (*applies)(const PdncgOperatorInfo *info);
    } rules[] = {{"pattern", has_choice_of_pattern},
                 {"ratio", has_choice_of_readings},
                 {"scramble", gains_from_scrambling},
                 {"drop-mean", operator_has_constant_row}};
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++)
        if (g_str_equal(rules[i].setting, setting))
            return rules[i].applies(info);
    return true;
}

bool pattern_suits(const char *pattern, const char *operator_name)
{
    const PdncgOperatorInfo *info = pdncg_operator_find(operator_name);
    if (g_str_equal(pattern, "gaussian") || g_str_equal(pattern, "signs"))
        return operator_has_random_entries(info);
    return g_str_equal(pattern, "auto") || operator_has_mask(info);
}
