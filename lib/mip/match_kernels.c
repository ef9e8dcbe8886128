/* For each texel of a level:
 *
 * 1. Gather the top level's lobes beneath it, and find the one that dominates (match_beneath.h).
 * 2. Shade them all under a few probes. The mean is the truth (match_shading.h).
 * 3. Fit the lobe's width to the truth, then the base colour and metallic (match_metal.h), and then
 *    the width again.
 * 4. Keep Toksvig's lobe where the lobes are nearly one, where none dominates, or where it shades
 * better.
 * 5. Allow for the filter that will read the level (match_filter.h). */
#include "color/srgb_vector.h"
#include "mip/match_filter.h"
#include "mip/match_metal.h"

#include <limits.h>

/* Large levels have most of the texels, and the least to gain, so they get the least work. */
typedef struct {
    int most_span; /* of top texels along a texel's side, for this effort to apply */
    int samples_a_side, probes;
    int shaded_step; /* 3 shades every third sample, which meets each row and column alike */
    bool is_careful; /* takes a second step in the width, and checks against Toksvig's lobe */
} Effort;

static const Effort EFFORTS[] = {
    {4, 4, 4, 1, false},
    {8, 8, 8, 3, true},
    {16, 8, MOST_PROBES, 1, true},
    {32, 10, MOST_PROBES, 1, true},
    {64, 12, MOST_PROBES, 1, true},
    {INT_MAX, MOST_SAMPLES_A_SIDE, MOST_PROBES, 1, true},
};

/* What stays the same along a row. */
typedef struct {
    const Matcher *matcher;
    const MatchRow *row;
    const Effort *effort;
    Probes probes;
    Cells across, down;
    GlossScale scale;
    bool may_change[MATCH_VALUES];
    bool chooses_metal;
} RowSetup;

/* Toksvig's correction cannot be bettered where the lobes beneath are nearly one. */
VECTOR_FUNCTION vmask lobes_differ(const Beneath *beneath, Lobe toksvig)
{
    return v_greater(v_max(beneath->widest, toksvig.alpha2), 1.25f * beneath->narrowest + 1e-5f);
}

/* The samples' mean normal is not quite the true one, which Toksvig's lobe has. The difference is
 * noise, but where many texels are clear it says little about the others. */
VECTOR_FUNCTION vf3 sampling_noise(const Beneath *beneath, Lobe toksvig, vf opacity)
{
    return v3_scale(v3_sub(beneath->mean_of_all, toksvig.normal),
                    v_saturate(4.0f * opacity - 3.0f));
}

/* Diffuse light follows the mean normal, so the lobe leans that way as far as diffuse light
 * outweighs its highlight.  The noise is taken out, unless it comes from bevels that a sharp lobe
 * has ignored. */
VECTOR_FUNCTION vf3 matched_normal(const Beneath *beneath, Lobe dominant, vf3 noise,
                                   Reflectance color, vf3 *in_samples)
{
    vf highlight = color.f0 / v_sqrt(v_sqrt(dominant.alpha2));
    vf diffuse_share = color.diffuse / (color.diffuse + highlight + 1e-9f);
    *in_samples = v3_normalize(v3_mix(dominant.normal, beneath->mean_normal, diffuse_share));
    vf noise_share = v_max(diffuse_share, dominant.alpha2 / (dominant.alpha2 + 0.02f));
    if (beneath->is_complete)
        noise_share = v_splat(1);
    return v3_normalize(v3_sub(*in_samples, v3_scale(noise, noise_share)));
}

/* A Gauss-Newton step in the logarithm of alpha squared. A weak spring holds it to `start`, which
 * decides where the probes cannot. */
VECTOR_FUNCTION vf refine_width(LobeModel model, const Probes *probes, const Truth *truth,
                                Reflectance color, vf alpha2, vf start, vf narrowest)
{
    const float longest_step = 1.5f;
    vf alpha = v_sqrt(alpha2), pull = {0}, curve = {0};
    for (int p = 0; p < probes->count; p++) {
        const Probe *probe = &probes->items[p];
        Response own = respond(model, probe, upright_cosines(probe), alpha2, alpha);
        vf shown = shown_response(probe, color, own);
        vf fresnel = color.f0 * (1 - probe->fresnel) + probe->fresnel;
        vf change = shown_slope(shown, truth[p].shown) * fresnel * own.highlight * own.growth;
        pull += probe->weight * change * (truth[p].shown - shown);
        curve += probe->weight * change * change;
    }
    vf spring = 1e-6f + 0.05f * curve, stretch = v_log2(alpha2 / start) * LN_2;
    vf step = v_clamp((pull - spring * stretch) / (curve + spring), -longest_step, longest_step);
    return v_at_most(v_max(alpha2 * v_exp2(step * (1 / LN_2)), narrowest), 1);
}

/* The mean square of what the probes show wrongly. The lobe's normal is in their frame. */
VECTOR_FUNCTION vf shading_error(LobeModel model, const Probes *probes, const Truth *truth,
                                 Reflectance color, Lobe lobe)
{
    vf alpha = v_sqrt(lobe.alpha2), sum = {0};
    for (int p = 0; p < probes->count; p++) {
        const Probe *probe = &probes->items[p];
        Response own = respond(model, probe, cosines_of(probe, lobe.normal), lobe.alpha2, alpha);
        vf miss = shown_response(probe, color, own) - truth[p].shown;
        sum += probe->weight * miss * miss;
    }
    return sum;
}

/* A sharp lobe and a wide one can score alike, and switching between them would speckle. So the
 * fit only fades out, and is gone where it has twice the error of Toksvig's lobe. */
VECTOR_FUNCTION vf trust_in(LobeModel model, const Probes *probes, const Truth *truth,
                            Reflectance color, Lobe fitted, Lobe toksvig)
{
    Frame frame = frame_about(fitted.normal);
    vf before = shading_error(model, probes, truth, color,
                              (Lobe){into_frame(&frame, toksvig.normal), toksvig.alpha2});
    vf after = shading_error(model, probes, truth, color, (Lobe){v3_splat(0, 0, 1), fitted.alpha2});
    return v_saturate(2.0f - after / (before + 1e-7f));
}

VECTOR_FUNCTION void store_where(vmask mask, Row row, int plane, int x, vf value)
{
    row_store(row, plane, x, v_select(mask, value, row_load(row, plane, x)));
}

/* Stores the base colour and metallic, and returns what they reflect. */
VECTOR_FUNCTION Reflectance match_metal(LobeModel model, const RowSetup *setup, int x,
                                        const Truth *truth, MetalMix *mix, Reflectance color,
                                        vf alpha2)
{
    if (!setup->may_change[MATCH_METALLIC])
        mix->low.metallic = mix->high.metallic = mix->mean.metallic;
    for (int c = 0; c < 3 && !setup->may_change[MATCH_COLOR]; c++)
        mix->low.base[c] = mix->high.base[c] = mix->mean.base[c];
    ColorError error = color_error(model, &setup->probes, truth, mix, color, alpha2);
    MetalTexel texel = fit_metal(&error, mix);

    /* The colour gets the fit's change, so that whatever filter made the level still shapes it. */
    Row colors = setup->row->rows[MATCHED_COLOR], metallic = setup->row->rows[MATCHED_METALLIC];
    for (int c = 0; colors.samples && c < 3; c++) {
        vf changed = row_load(colors, c, x) + (texel.base[c] - mix->mean.base[c]);
        store_where(mix->is_mixed, colors, c, x, v_at_least(changed, 0));
    }
    if (metallic.samples && setup->may_change[MATCH_METALLIC])
        store_where(mix->is_mixed, metallic, 0, x, texel.metallic);

    vf base = v_luminance((vf3){texel.base[0], texel.base[1], texel.base[2]});
    return (Reflectance){
        v_select(mix->is_mixed, base * (1.0f - texel.metallic), color.diffuse),
        v_select(mix->is_mixed, v_mix(v_splat(DIELECTRIC_F0), base, texel.metallic), color.f0)};
}

/* `trust` runs from 0, for Toksvig's lobe as it stands in the row, to 1 for the matched one. */
VECTOR_FUNCTION void store_lobe(const RowSetup *setup, int x, Lobe toksvig, Lobe matched, vf trust)
{
    Row lobes = setup->row->rows[MATCHED_LOBES];
    vmask changes = v_above(trust, 0);
    if (setup->may_change[MATCH_NORMAL]) {
        vf3 normal = v3_normalize(v3_mix(toksvig.normal, matched.normal, trust));
        vf3 stored = v3_add(v3_scale(normal, v_splat(0.5f)), v3_splat(0.5f, 0.5f, 0.5f));
        stored = v3_select(changes, stored, row_load3(lobes, 0, x));
        row_store3(lobes, 0, x, stored);
        Row alone = setup->row->rows[MATCHED_NORMALS];
        if (alone.samples)
            row_store3(alone, 0, x, v3_select(changes, stored, row_load3(alone, 0, x)));
    }
    if (setup->may_change[MATCH_GLOSS]) {
        vf gloss = v_alpha2_to_gloss(matched.alpha2, setup->scale);
        store_where(changes, lobes, 3, x, v_mix(row_load(lobes, 3, x), gloss, trust));
    }
}

VECTOR_FUNCTION void match_texels(LobeModel model, const RowSetup *setup, int x, Beneath *beneath)
{
    const Probes *probes = &setup->probes;
    const MatchRow *row = setup->row;
    Row lobes = row->rows[MATCHED_LOBES], reflectance = row->rows[MATCHED_REFLECTANCE];
    Lobe toksvig = {
        v3_normalize(v3_sub(row_load3(lobes, 0, x), v3_splat(0.5f, 0.5f, 0.5f))),
        v_at_least(v_gloss_to_alpha2(row_load(lobes, 3, x), setup->scale), LEAST_ALPHA2)};
    vf opacity = row_load(reflectance, REFLECTANCE_WEIGHT, x), per_weight = 1.0f / opacity;
    Reflectance color = {row_load(reflectance, REFLECTANCE_DIFFUSE, x) * per_weight,
                         row_load(reflectance, REFLECTANCE_SPECULAR, x) * per_weight};
    MetalMix mix =
        setup->chooses_metal ? load_metal_mix(reflectance, x, per_weight) : (MetalMix){0};
    gather_beneath(&setup->matcher->top, setup->across, setup->down, x, row->y, beneath);
    vmask differs = lobes_differ(beneath, toksvig);
    if (!v_any(differs | mix.is_mixed))
        return;

    Lobe start = dominant_lobe(beneath), lobe = toksvig;
    vf3 noise = sampling_noise(beneath, toksvig, opacity);
    vf3 axis = beneath->mean_of_all; /* the lobe's normal among the samples */
    if (setup->may_change[MATCH_NORMAL])
        lobe.normal = matched_normal(beneath, start, noise, color, &axis);
    Truth truth[MOST_PROBES];
    shade_beneath(model, probes, beneath, setup->effort->shaded_step, axis, color, truth);

    bool widens = setup->may_change[MATCH_GLOSS];
    if (widens)
        lobe.alpha2 = start.alpha2;
    if (widens && setup->effort->is_careful)
        lobe.alpha2 = refine_width(model, probes, truth, color, lobe.alpha2, start.alpha2,
                                   beneath->narrowest);
    if (v_any(mix.is_mixed))
        color = match_metal(model, setup, x, truth, &mix, color, lobe.alpha2);
    if (widens)
        lobe.alpha2 = refine_width(model, probes, truth, color, lobe.alpha2, start.alpha2,
                                   beneath->narrowest);

    vf trust = v_splat(1);
    if (setup->effort->is_careful)
        trust = trust_in(model, probes, truth, color, lobe, toksvig) *
                dominance_of(beneath, start, noise);
    store_lobe(setup, x, toksvig, lobe, v_keep(differs, trust));
}

VECTOR_FUNCTION void match_row_for(LobeModel model, const RowSetup *setup)
{
    Beneath beneath;
    FOR_EACH_VECTOR (x, setup->row->rows[MATCHED_LOBES].width)
        match_texels(model, setup, x, &beneath);
}

static void choose_effort(const TopTexels *top, int width, int height, RowSetup *setup)
{
    setup->effort = EFFORTS;
    while (max_int(top->width / width, top->height / height) > setup->effort->most_span)
        setup->effort++;
    setup->across = cells_beneath(top->width, width, setup->effort->samples_a_side);
    setup->down = cells_beneath(top->height, height, setup->effort->samples_a_side);
    probes_create(setup->effort->probes, &setup->probes);
}

void KERNEL(match_row)(const Matcher *matcher, const MatchRow *row)
{
    const LobeOptions *options = &matcher->signals[MATCHED_LOBES]->settings.lobes;
    int width = row->rows[MATCHED_LOBES].width;
    RowSetup setup = {.matcher = matcher,
                      .row = row,
                      .scale = gloss_scale(options->stored),
                      .chooses_metal = matcher->signals[MATCHED_REFLECTANCE]->carried->planes ==
                                       REFLECTANCE_ALL_PLANES};
    choose_effort(&matcher->top, width, row->height, &setup);
    for (int value = 0; value < MATCH_VALUES; value++)
        setup.may_change[value] =
            width < matcher->authored[value].width || row->height < matcher->authored[value].height;
    if (options->model == MODEL_GGX)
        match_row_for(MODEL_GGX, &setup);
    else
        match_row_for(MODEL_BLINN_PHONG, &setup);

    if (setup.may_change[MATCH_COLOR] && row->rows[MATCHED_COLOR].samples &&
        row->reflectance_above.samples)
        FOR_EACH_VECTOR (x, width)
            allow_for_filter(row, matcher->edges, x);
}
