#include "mip/signal.h"

#include "mip/signal_kernels.h"

static const char *const METHODS[] = {"toksvig", "plain", "fit", "match"};
const Names MIP_METHOD_NAMES = NAMES_OF(METHODS);

static const Signal *keep(Arena *arena, Signal signal)
{
    signal.settings.alpha_scale = 1.0f;
    return signal.carried ? arena_copy(arena, &signal, sizeof signal) : NULL;
}

static uint32_t first_planes(int count, Filter filter)
{
    return filter == FILTER_KAISER ? (1u << count) - 1 : 0;
}

const Signal *signal_color(Arena *arena, Simd simd, const Rows *linear, const Rows *alpha,
                           const ColorOptions *options)
{
    Signal signal = {
        .carried = linear,
        .kaiser_planes = first_planes(alpha ? 4 : 3, options->filter),
        .finish = SELECT_KERNEL(simd, finish_color),
        .to_srgb = options->to_srgb,
        .settings = {.planes = 3, .kaiser = options->filter == FILTER_KAISER},
    };
    if (alpha) {
        const Rows *both = rows_stack_enlarged(arena, simd, linear, alpha, options->edges);
        signal.carried =
            rows_apply(arena, both, signal.settings.kaiser ? 8 : 4,
                       SELECT_KERNEL(simd, weigh_color), &signal.settings, sizeof signal.settings);
        signal.finish = SELECT_KERNEL(simd, finish_weighted_color);
    }
    return keep(arena, signal);
}

const Signal *signal_stored_as(Arena *arena, const Signal *color, bool to_srgb)
{
    Signal copy = color ? *color : (Signal){0};
    copy.to_srgb = to_srgb;
    return keep(arena, copy);
}

const Signal *signal_data(Arena *arena, Simd simd, const Rows *rows, Filter filter,
                          float alpha_cutoff)
{
    if (!rows)
        return NULL;
    return keep(arena, (Signal){.carried = rows,
                                .kaiser_planes = first_planes(rows->planes, filter),
                                .finish = SELECT_KERNEL(simd, finish_data),
                                .settings = {.planes = rows->planes},
                                .alpha_cutoff = alpha_cutoff});
}

const Signal *signal_lobes(Arena *arena, Simd simd, const Rows *normals, const Rows *gloss,
                           Edges edges, const LobeOptions *options)
{
    return keep(arena, (Signal){.carried = rows_stack_enlarged(arena, simd, normals, gloss, edges),
                                .finish = SELECT_KERNEL(simd, finish_lobes),
                                .settings = {.planes = 4, .lobes = *options}});
}

bool signal_top_lobes(const Runtime *runtime, const Signal *signal, Lobes *lobes, Error *error)
{
    Arena arena = {0};
    *lobes =
        (Lobes){.model = signal->settings.lobes.model, .stored = signal->settings.lobes.stored};
    const Rows *rows = rows_apply(&arena, signal->carried, 4, signal->finish, &signal->settings,
                                  sizeof signal->settings);
    bool ok = rows_to_image(runtime, rows, SAMPLE_U16, &lobes->image, error);
    arena_free(&arena);
    return ok;
}
