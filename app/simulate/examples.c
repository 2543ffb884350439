#include "app/simulate/examples.h"

#include "app/simulate/coil-scene.h"
#include "app/simulate/scenes.h"

enum {
    COLOUR_SIDE = 96
};

static Source *picture(double *(*draw)(size_t side), size_t side)
{
    return source_from_original("", draw(side), side, side, false);
}

static Source *phantom(G_GNUC_UNUSED GError **error)
{
    return picture(scene_phantom, 256);
}

static Source *small_phantom(G_GNUC_UNUSED GError **error)
{
    return picture(scene_phantom, 32);
}

static Source *harbour(G_GNUC_UNUSED GError **error)
{
    return picture(scene_harbour, 256);
}

static Source *small_harbour(G_GNUC_UNUSED GError **error)
{
    return picture(scene_harbour, 64);
}

static Source *tiny_harbour(G_GNUC_UNUSED GError **error)
{
    return picture(scene_harbour, 24);
}

static Source *stars(G_GNUC_UNUSED GError **error)
{
    return picture(scene_stars, 48);
}

static Source *colour_harbour(G_GNUC_UNUSED GError **error)
{
    g_autoptr(Problem) original = problem_new("pixels", COLOUR_SIDE, COLOUR_SIDE, false);
    original->spec.channels = 3;
    original->truth = scene_harbour_in_colour(COLOUR_SIDE);
    return source_from_problem("", original);
}

/* The planes side by side, as one grey picture: no penalty then joins them. */
static Source *channels_apart(G_GNUC_UNUSED GError **error)
{
    const size_t side = COLOUR_SIDE;
    g_autofree double *planes = scene_harbour_in_colour(side);
    double *wide = g_new(double, 3 * side * side);
    for (size_t line = 0; line < 3 * side; line++)
        memcpy(wide + (line % side * 3 + line / side) * side, planes + line * side,
               side * sizeof *wide);
    return source_from_original("", wide, side, 3 * side, false);
}

static Source *shaken(GError **error)
{
    g_autoptr(Problem) problem = scene_shaken_photo(96, false, error);
    return problem ? source_from_problem("", problem) : NULL;
}

static Source *shaken_wrapped(GError **error)
{
    g_autoptr(Problem) problem = scene_shaken_photo(96, true, error);
    return problem ? source_from_problem("", problem) : NULL;
}

static Source *radar(GError **error)
{
    g_autoptr(Problem) problem = scene_radar(error);
    return problem ? source_from_problem("", problem) : NULL;
}

/* It is k-space like a scanner's, so that the sampling settings thin it. */
static Source *coil_scan(size_t coils, GError **error)
{
    g_autoptr(Problem) problem = scene_coils(128, coils, 0.005, error);
    Source *source = problem ? source_from_problem("", problem) : NULL;
    if (source)
        source->kind = g_intern_static_string("kspace");
    return source;
}

static Source *eight_coils(GError **error)
{
    return coil_scan(8, error);
}

static Source *one_coil(GError **error)
{
    return coil_scan(1, error);
}

#define EVERY_FOURTH_LINE "pattern=regular ratio=0.25 model=itv c=2e-3 mu=1e-4"
#define QUARTER_DCT "operator=dct pattern=auto scramble=true ratio=0.25 noise-psnr=22.2 model=itv "
#define PHANTOM QUARTER_DCT "c=5.39e-2 mu=1e-5 warm-up=off"
#define NOISY_PHOTO "operator=pixels scramble=false ratio=1 noise-psnr=20 model=itv mu=1e-3 "
#define SPECTRUM QUARTER_DCT "c=2.29e-2 profile=paper "

/* The fields. Examples of one field stand together. */
static const char sensing[] = N_("Compressed Sensing");
static const char photos[] = N_("Photographs");
static const char mri[] = N_("MRI");
static const char ct[] = N_("CT");
static const char spectra[] = N_("Preconditioning");
static const char schedules[] = N_("Continuation");

static const Example examples[] = {
    {"phantom", N_("Shepp-Logan phantom"),
     N_("A noisy 256×256 head from a quarter of its scrambled DCT."), sensing, PHANTOM, phantom},
    {"phantom-no-mean", N_("Phantom without its mean"),
     N_("The paper's 17.8 dB: no reading holds the mean brightness."), sensing,
     PHANTOM " drop-mean=true", phantom},
    {"single-pixel", N_("Single-pixel camera"),
     N_("A simulated 64×64 camera that shows 40% of the 0/1 Walsh patterns."), sensing,
     "operator=walsh01 pattern=variable scramble=false ratio=0.4 noise-psnr=40 model=itv c=2 "
     "mu=1e-4",
     small_harbour},
    {"frame", N_("ℓ1-analysis"),
     N_("A picture from a quarter of its scrambled DCT, with the Haar frame."), sensing,
     "operator=dct scramble=true ratio=0.25 noise-psnr=40 size=128 model=haar-frame c=2e-3 mu=1e-5",
     harbour},
    {"radar", N_("Radar pulses"),
     N_("Two pulses 60 dB apart, from 8% as many readings as samples."), sensing,
     "model=gabor c=6e-3 mu=1e-6 tol=1e-5", radar},

    {"deblur", N_("Deblurring"), N_("A picture restored from a Gaussian blur."), photos,
     "operator=blur scramble=false ratio=1 noise-psnr=40 model=itv c=2e-4 mu=1e-4", harbour},
    {"inpaint", N_("Inpainting"), N_("A picture filled in from 30% of its pixels."), photos,
     "operator=pixels scramble=false ratio=0.3 noise-psnr=40 model=itv c=5e-3 mu=1e-4", harbour},
    {"stars", N_("Stars, kept positive"),
     N_("A blurred field of stars, sharpened by the bound x ≥ 0."), photos,
     "operator=blur scramble=false ratio=1 noise-psnr=60 noise-on=readings model=identity c=2e-5 "
     "mu=1 min=0",
     stars},
    {"shake", N_("Camera shake"), N_("A shaken photo, with the scene beyond its borders unknown."),
     photos, "model=itv c=3e-4 mu=1e-3", shaken},
    {"shake-wrapped", N_("Shake, wrapped round"),
     N_("The same photo, taken to repeat beyond its borders, which makes it ring."), photos,
     "model=itv c=3e-4 mu=1e-3", shaken_wrapped},
    {"colour", N_("Colour denoising"),
     N_("A noisy colour picture whose channels share their edges."), photos,
     NOISY_PHOTO "colour=true c=0.08", colour_harbour},
    {"colour-apart", N_("Colour, channel by channel"),
     N_("Its red, green and blue, side by side, each denoised alone."), photos,
     NOISY_PHOTO "c=0.08", channels_apart},

    {"mri", N_("MRI from radial lines"),
     N_("The phantom from radial lines through 15% of its Fourier plane."), mri,
     "operator=fourier pattern=radial scramble=false ratio=0.15 noise-psnr=34 model=itv c=5e-3 "
     "mu=1e-5",
     phantom},
    {"coils", N_("MRI with eight coils"),
     N_("A 128×128 head from every fourth line, unfolded by a ring of coils."), mri,
     EVERY_FOURTH_LINE, eight_coils},
    {"one-coil", N_("MRI with one coil"), N_("The same lines from one coil, which leaves ghosts."),
     mri, EVERY_FOURTH_LINE " mu=1e-3 tol=0.01", one_coil},

    {"ct", N_("CT from few views"),
     N_("A 128×128 phantom from 23 X-ray views, beside filtered back-projection."), ct,
     "operator=radon pattern=auto scramble=false ratio=0.25 size=128 noise-psnr=40 "
     "noise-on=readings model=itv c=0.2 mu=1e-3",
     phantom},

    {"spectrum-mu3", N_("Spectrum, μ = 1e-3"),
     N_("On a 32×32 phantom the preconditioner gathers the eigenvalues near 1."), spectra,
     SPECTRUM "mu=1e-3 continuation=custom stages=2.29e-2:1e-3:0:on", small_phantom},
    {"spectrum-mu5", N_("Spectrum, μ = 1e-5"),
     N_("A smaller μ spreads the eigenvalues of B a hundredfold, but not the preconditioned ones."),
     spectra, SPECTRUM "mu=1e-5 continuation=custom stages=2.29e-2:1e-5:0:on", small_phantom},
    {"spectrum-holes", N_("Spectrum with holes"),
     N_("Where pixels are missing, N can hold AᵀA itself, and all its eigenvalues gather."),
     spectra,
     "operator=pixels scramble=false ratio=0.3 noise-psnr=40 model=itv c=5e-3 mu=1e-3 warm-up=off "
     "preconditioner=diagonal",
     tiny_harbour},
    {"inner-cg", N_("Approximate preconditioner"),
     N_("The 256×256 phantom with 15 inner CG iterations in place of an exact solve."), spectra,
     SPECTRUM "mu=1e-5 preconditioner=inner-cg", phantom},
    {"inner-cg-off", N_("No preconditioner"), N_("The same by plain CG, which is slow."), spectra,
     SPECTRUM "mu=1e-5 preconditioner=none", phantom},

    {"continuation-off", N_("No continuation"),
     N_("The phantom at its final c and μ from the first step, preconditioned."), schedules,
     PHANTOM " profile=paper continuation=off", phantom},
    {"continuation-always", N_("Preconditioned throughout"),
     N_("The paper's schedule with the preconditioner on at every stage."), schedules,
     PHANTOM " profile=paper continuation=custom "
             "stages=0.1:0.1:0:on,0.0884:0.0158:0:on,0.0781:2.51e-3:0:on,0.069:3.98e-4:0:on,0.061:"
             "6.31e-5:0:on,5.39e-2:1e-5:0:on",
     phantom},
    {"continuation-late", N_("Preconditioned late"),
     N_("The paper's schedule with the preconditioner on once μ ≤ 1e-4."), schedules,
     PHANTOM " profile=paper continuation=paper", phantom},
};

const Example *example_at(size_t index)
{
    return index < G_N_ELEMENTS(examples) ? &examples[index] : NULL;
}

bool example_begins_group(size_t index)
{
    return index == 0 || examples[index].group != examples[index - 1].group;
}

const Example *example_find(const char *name, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(examples); i++)
        if (g_str_equal(examples[i].name, name))
            return &examples[i];
    app_fail(error, APP_ERROR_USAGE, _("there is no example “%s”; pdncg example --list names them"),
             name);
    return NULL;
}

Source *example_source(const Example *example, GError **error)
{
    Source *source = example->make(error);
    if (!source)
        return NULL;
    const char *arguments[] = {"--example", example->name, NULL};
    g_free(source->title);
    source->title = g_strdup(_(example->title));
    source->arguments = g_strdupv((char **)arguments);
    return source;
}

Settings example_settings(const Example *example)
{
    Settings settings = settings_defaults();
    g_autoptr(GError) error = NULL;
    if (!settings_apply(&settings, example->settings, &error))
        g_critical("example %s: %s", example->name, error->message);
    return settings;
}
