#include "mip/chain.h"

#include "base/os.h"
#include "image/resample_kernels.h"
#include "mip/coverage.h"

enum { MOST_SIGNALS = 4, FINISHED_PLANES = 4 };

/* A chain's distinct signals, with their carried planes stacked into one row. */
typedef struct {
    const Signal *signals[MOST_SIGNALS];
    int first_plane[MOST_SIGNALS];
    int count;
    int signal_of_channel[4];
    uint32_t kaiser_planes;
    const Signal *covered; /* the one that keeps its alpha-test coverage, if any */
    int covered_plane;
    double coverage;      /* on the top level */
    const Signal *fitted; /* the one whose lobes are fitted to `top`, if any */
    Lobes top;
} Stack;

/* One pass over a level, which encodes it and averages it into the next. */
typedef struct {
    const Chain *chain;
    const Stack *stack;
    Simd simd;
    const Rows *rows;
    const Rows *constants; /* a plane for each channel */
    Texture *texture;
    int level; /* negative while skipping */
    float alpha_scale;
    float *next;                     /* NULL on the last level */
    const Taps *across[2], *down[2]; /* box and Kaiser */
    int strip_rows, window_rows;
    float *scratch;
    size_t slot_floats;
} Pass;

typedef struct {
    int begin, end;
} Span;

static Span own_rows(const Pass *pass, int strip)
{
    int top = strip * pass->strip_rows;
    return (Span){top, min_int(top + pass->strip_rows, pass->rows->height)};
}

static Span next_rows(const Pass *pass, int strip)
{
    if (!pass->next)
        return (Span){0, 0};
    int height = pass->down[0]->to_size, top = strip * pass->strip_rows / 2;
    return (Span){top, min_int(top + pass->strip_rows / 2, height)};
}

/* The rows that a strip encodes and filters. They may run past the image's edges. */
static Span window_rows(const Pass *pass, int strip)
{
    Span window = own_rows(pass, strip), next = next_rows(pass, strip);
    for (int f = 0; f < 2 && next.begin < next.end; f++) {
        const Taps *down = pass->down[f];
        window.begin = min_int(window.begin, down->first[next.begin]);
        window.end = max_int(window.end, down->first[next.end - 1] + down->count);
    }
    return window;
}

static void average_row(const Pass *pass, Row window, int window_top, int y, float *scratch)
{
    int planes = pass->rows->planes, width = pass->across[0]->to_size;
    Row out = {pass->next + (size_t)y * row_floats(width, planes), width};
    for (int p = 0; p < planes; p++) {
        int f = (int)(pass->stack->kaiser_planes >> p & 1);
        const float *first = row_plane(window, (pass->down[f]->first[y] - window_top) * planes + p);
        SELECT_KERNEL(pass->simd, resample_plane)
        (first, row_floats(window.width, planes), pass->across[f], pass->down[f], y,
         row_plane(out, p), scratch);
    }
}

/* Finishes and encodes up to four rows. `finished` has room for them and for the constants. */
static void encode_rows(const Pass *pass, Row carried, Span span, Row finished)
{
    const Stack *stack = pass->stack;
    Strip strip = {.width = carried.width, .height = span.end - span.begin};
    Row constants = finished;
    for (int y = 0; y < strip.height; y++, carried = row_from(carried, pass->rows->planes)) {
        Row outputs[MOST_SIGNALS];
        for (int s = 0; s < stack->count; s++) {
            outputs[s] = finished = row_from(finished, FINISHED_PLANES);
            SignalSettings settings = stack->signals[s]->settings;
            if (stack->signals[s] == stack->covered)
                settings.alpha_scale = pass->alpha_scale;
            stack->signals[s]->finish(row_from(carried, stack->first_plane[s]), outputs[s],
                                      &settings);
            if (stack->signals[s] == stack->fitted &&
                (carried.width < stack->top.image.width ||
                 pass->rows->height < stack->top.image.height))
                SELECT_KERNEL(pass->simd, fit_lobes)
            (&stack->top, (LobeRow){outputs[s], span.begin + y, pass->rows->height});
        }
        for (int c = 0; c < 4; c++) {
            const Channel *channel = &pass->chain->channels[c];
            strip.rows[y][c] = channel->signal
                                   ? row_plane(outputs[stack->signal_of_channel[c]], channel->plane)
                                   : row_plane(constants, c);
        }
    }
    texture_encode_strip(pass->texture, 0, pass->level, span.begin, pass->simd, &strip,
                         &pass->chain->encoding);
}

static int finished_planes(const Pass *pass)
{
    return FINISHED_PLANES * (1 + BLOCK_SIDE * pass->stack->count);
}

static void run_strip(void *context, int strip, int slot)
{
    const Pass *pass = context;
    const Rows *rows = pass->rows;
    Row window = {pass->scratch + (size_t)slot * pass->slot_floats, rows->width};
    Row finished = row_from(window, pass->window_rows * rows->planes);
    float *spare = row_plane(finished, finished_planes(pass));

    Span span = window_rows(pass, strip), own = own_rows(pass, strip),
         next = next_rows(pass, strip);
    for (int y = span.begin; y < span.end; y++)
        rows->read(rows, edge_index(y, rows->height, pass->chain->edges),
                   row_from(window, (y - span.begin) * rows->planes), spare);
    for (int y = next.begin; y < next.end; y++)
        average_row(pass, window, span.begin, y, spare);
    if (pass->level < 0)
        return;
    pass->constants->read(pass->constants, 0, finished, spare);
    for (int y = own.begin; y < own.end; y += BLOCK_SIDE)
        encode_rows(pass, row_from(window, (y - span.begin) * rows->planes),
                    (Span){y, min_int(y + BLOCK_SIDE, own.end)}, finished);
}

/* Sets up the averaging into the next level, whose memory the caller comes to own. */
static bool prepare_next(Arena *arena, Pass *pass)
{
    const Rows *rows = pass->rows;
    int width = level_size(rows->width, 1), height = level_size(rows->height, 1);
    for (int f = 0; f < 2; f++) {
        Filter filter = f && pass->stack->kaiser_planes ? FILTER_KAISER : FILTER_BOX;
        pass->across[f] = taps_create(arena, rows->width, width, filter, pass->chain->edges);
        pass->down[f] = taps_create(arena, rows->height, height, filter, pass->chain->edges);
        if (!pass->across[f] || !pass->down[f])
            return false;
    }
    pass->next = os_alloc_pixels(row_floats(width, rows->planes) * (size_t)height * sizeof(float));
    return pass->next;
}

static bool run_pass(const Runtime *runtime, Arena *arena, Pass *pass, Error *error)
{
    const Rows *rows = pass->rows;
    const Channel *channels = pass->chain->channels;
    float constants[4] = {channels[0].constant, channels[1].constant, channels[2].constant,
                          channels[3].constant};
    pass->constants = rows_of_constant(arena, rows->width, 1, constants, 4);
    bool is_last = pass->level == pass->texture->levels - 1;
    if (!pass->constants || (!is_last && !prepare_next(arena, pass)))
        return FAIL_MEMORY(error);

    /* Short strips stay in the cache. Kaiser's are taller, since each also reads ten rows more. */
    pass->strip_rows = pass->stack->kaiser_planes ? 32 : 8;
    int strips = divide_up(rows->height, pass->strip_rows);
    for (int strip = 0; strip < strips; strip++) {
        Span window = window_rows(pass, strip);
        pass->window_rows = max_int(pass->window_rows, window.end - window.begin);
    }
    int planes = pass->window_rows * rows->planes + finished_planes(pass) + 1;
    pass->slot_floats = row_floats(rows->width, planes) + rows->scratch_floats;
    size_t slots = (size_t)pool_slots(runtime->pool, strips);
    pass->scratch = os_alloc_pixels(slots * pass->slot_floats * sizeof(float));
    if (!pass->scratch)
        return FAIL_MEMORY(error);
    pool_run(runtime->pool, strips, run_strip, pass);
    os_free_pixels(pass->scratch);
    return true;
}

/* Returns the top level's carried rows. */
static const Rows *stack_signals(Arena *arena, Simd simd, const Chain *chain, Stack *stack)
{
    const Rows *parts[MOST_SIGNALS];
    int planes = 0;
    for (int c = 0; c < 4; c++) {
        const Signal *signal = chain->channels[c].signal;
        int s = 0;
        while (s < stack->count && stack->signals[s] != signal)
            s++;
        stack->signal_of_channel[c] = s;
        if (!signal || s < stack->count)
            continue;
        stack->signals[stack->count++] = signal;
        stack->first_plane[s] = planes;
        stack->kaiser_planes |= signal->kaiser_planes << planes;
        if (signal->settings.lobes.method == METHOD_FIT)
            stack->fitted = signal;
        if (signal->alpha_cutoff > 0) {
            stack->covered = signal;
            stack->covered_plane = planes;
        }
        parts[s] =
            rows_enlarge(arena, simd, signal->carried, chain->width, chain->height, chain->edges);
        planes += signal->carried->planes;
    }
    if (stack->count == 0) /* constants alone: carry a plane that nothing reads */
        return rows_of_constant(arena, chain->width, chain->height, &(float){0}, 1);
    return rows_stack(arena, parts, stack->count);
}

static bool keep_coverage(const Runtime *runtime, Stack *stack, bool is_top, Pass *pass,
                          Error *error)
{
    if (!stack->covered)
        return true;
    float cutoff = stack->covered->alpha_cutoff;
    if (is_top)
        return rows_share_at_least(runtime, pass->rows, stack->covered_plane, cutoff,
                                   &stack->coverage, error);
    return coverage_scale(runtime, pass->rows, stack->covered_plane, cutoff, stack->coverage,
                          &pass->alpha_scale, error);
}

void chain_fit_signals(Chain *chain)
{
    for (int c = 0; c < 4; c++) {
        const Signal *signal = chain->channels[c].signal;
        chain->width = max_int(chain->width, signal ? signal->carried->width : 1);
        chain->height = max_int(chain->height, signal ? signal->carried->height : 1);
    }
}

bool chain_build(const Runtime *runtime, const Chain *chain, Texture *texture, Error *error)
{
    int skipped = min_int(chain->skipped_levels, full_level_count(chain->width, chain->height) - 1);
    *texture = (Texture){.format = chain->format,
                         .srgb = chain->srgb,
                         .width = level_size(chain->width, skipped),
                         .height = level_size(chain->height, skipped),
                         .faces = 1};
    texture->levels = full_level_count(texture->width, texture->height);
    if (chain->levels > 0)
        texture->levels = min_int(texture->levels, chain->levels);

    Arena arena = {0};
    Stack stack = {0};
    const Rows *rows = stack_signals(&arena, runtime->simd, chain, &stack);
    float *carried = NULL;
    bool ok = image_check_size(chain->width, chain->height, error) &&
              texture_allocate(texture, error) &&
              (!stack.fitted || signal_top_lobes(runtime, stack.fitted, &stack.top, error));
    for (int level = -skipped; ok && level < texture->levels; level++) {
        Pass pass = {.chain = chain,
                     .stack = &stack,
                     .simd = runtime->simd,
                     .rows = rows,
                     .texture = texture,
                     .level = level,
                     .alpha_scale = 1.0f};
        ok = (rows || FAIL_MEMORY(error)) &&
             keep_coverage(runtime, &stack, level == -skipped, &pass, error) &&
             run_pass(runtime, &arena, &pass, error);
        os_free_pixels(carried);
        carried = pass.next;
        if (ok)
            rows = rows_of_memory(&arena, level_size(rows->width, 1), level_size(rows->height, 1),
                                  rows->planes, carried);
    }
    os_free_pixels(carried);
    image_free(&stack.top.image);
    arena_free(&arena);
    if (!ok)
        texture_free(texture);
    return ok;
}
