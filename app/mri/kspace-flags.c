#include "app/mri/kspace-flags.h"

static const Choice unknowns[] = {{"real", N_("Real")}, {"complex", N_("Complex")}, {0}};

const ImportFlag kspace_flags[] = {
    [FLAG_SENSITIVITIES] = {"sensitivities", N_("Coil maps"), "FILE[:VARIABLE]",
                            N_("The coils' sensitivities (default: from the centre of k-space)"),
                            .names_array = true},
    [FLAG_COIL_AXIS] = {"coil-axis", N_("Coil axis"), "N|none",
                        N_("The axis of k-space that counts the coils, from 0")},
    [FLAG_VIRTUAL_COILS] = {"virtual-coils", N_("Virtual coils"), "N|all",
                            N_("Compress the coils to this many (default: 8, or as many as hold "
                               "99.9% of the signal)")},
    [FLAG_UNKNOWN] = {"unknown", N_("The picture is"), "real|complex",
                      N_("Whether the picture has a phase (default: as the symmetry of k-space "
                         "shows)"),
                      unknowns},
    {0},
};

const char *kspace_option(const Import *import, KspaceFlag flag)
{
    return import_options_get(&import->options, &kspace_flags[flag]);
}
