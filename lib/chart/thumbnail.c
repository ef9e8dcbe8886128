#include "chart/thumbnail.h"

#include "mip/chain.h"

bool thumbnail_of(const Runtime *runtime, const Rows *rows, bool is_color, int largest,
                  Image *image, Error *error)
{
    Arena arena = {0};
    const Signal *signal =
        is_color ? signal_color(&arena, runtime->simd, rows, NULL, &(ColorOptions){.to_srgb = true})
                 : signal_data(&arena, runtime->simd, rows, FILTER_BOX, 0);
    if (!signal) {
        arena_free(&arena);
        return FAIL_MEMORY(error);
    }
    Chain chain = {.channels[ALPHA].constant = 1, .levels = 1, .format = FORMAT_RGBA8};
    for (int c = RED; c <= BLUE; c++)
        chain.channels[c] = (Channel){signal, rows->planes == 1 ? 0 : c, 0};
    chain_fit_signals(&chain);
    while (max_int(chain.width, chain.height) >> chain.skipped_levels > largest)
        chain.skipped_levels++;
    Texture texture = {0};
    bool ok = chain_build(runtime, &chain, &texture, error) &&
              texture_decode(&texture, 0, 0, image, error);
    texture_free(&texture);
    arena_free(&arena);
    return ok;
}
