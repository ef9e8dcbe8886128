#include "format/exr_channels.h"

#include "base/text.h"

#include <string.h>

/* A channel's name is its layer's, a dot, and an ending. The base layer has no name and no dot. */
typedef struct {
    const char *prefix;
    size_t length;
} Layer;

/* The endings that make a picture, best first. Two of them are the X and Y of a normal or a flow
 * map, and get a blue of zero. */
static const struct {
    int count;
    const char *endings[3];
} PICTURES[] = {
    {3, {"R", "G", "B"}},
    {3, {"red", "green", "blue"}},
    {3, {"RY", "Y", "BY"}},
    {3, {"X", "Y", "Z"}},
    {2, {"R", "G"}},
    {2, {"red", "green"}},
    {2, {"X", "Y"}},
    {2, {"U", "V"}},
    {1, {"Y"}},
};

static Layer layer_of(const char *name)
{
    const char *dot = strrchr(name, '.');
    return (Layer){name, dot ? (size_t)(dot + 1 - name) : 0};
}

static int find_channel(const exr_attr_chlist_t *list, Layer layer, const char *ending)
{
    for (int i = 0; i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str;
        if (strncmp(name, layer.prefix, layer.length) == 0 &&
            text_equal(name + layer.length, ending))
            return i;
    }
    return -1;
}

static int find_alpha(const exr_attr_chlist_t *list, Layer layer)
{
    int alpha = find_channel(list, layer, "A");
    return alpha >= 0 ? alpha : find_channel(list, layer, "alpha");
}

static bool find_picture(const exr_attr_chlist_t *list, Layer layer, ExrChoice *choice)
{
    for (int p = 0; p < COUNT_OF(PICTURES); p++) {
        ExrChoice found = {.count = PICTURES[p].count == 1 ? 1 : 3, .sources = {-1, -1, -1, -1}};
        bool is_whole = true;
        for (int c = 0; is_whole && c < PICTURES[p].count; c++) {
            found.sources[c] = find_channel(list, layer, PICTURES[p].endings[c]);
            is_whole = found.sources[c] >= 0;
        }
        if (!is_whole)
            continue;
        found.is_luminance_chroma = strcmp(PICTURES[p].endings[0], "RY") == 0;
        found.sources[found.count] = find_alpha(list, layer);
        found.count += found.sources[found.count] >= 0;
        *choice = found;
        return true;
    }
    return false;
}

/* The base layer, or one that renderers name for the finished picture, as "ViewLayer.Combined". */
static int layer_rank(Layer layer)
{
    static const char *const finished[] = {"combined.", "beauty.", "rgba.", "rgb."};
    if (layer.length == 0)
        return 2;
    size_t start = layer.length - 1;
    while (start > 0 && layer.prefix[start - 1] != '.')
        start--;
    for (int i = 0; i < COUNT_OF(finished); i++)
        if (text_starts_with(layer.prefix + start, finished[i]))
            return 1;
    return 0;
}

/* One channel of any name, as a height or a depth, with or without alpha. */
static bool find_only_channel(const exr_attr_chlist_t *list, ExrChoice *choice)
{
    *choice = (ExrChoice){.count = list->num_channels, .sources = {0}};
    if (list->num_channels != 2)
        return list->num_channels == 1;
    for (int i = 0; i < 2; i++) {
        if (find_alpha(list, layer_of(list->entries[i].name.str)) == 1 - i) {
            choice->sources[0] = i;
            choice->sources[1] = 1 - i;
            return true;
        }
    }
    return false;
}

bool exr_choose_channels(const exr_attr_chlist_t *list, ExrChoice *choice, Error *error)
{
    enum { MOST_CHANNELS = 1024 }; /* the search takes their number squared */
    if (list->num_channels > MOST_CHANNELS)
        return FAIL(error, "an OpenEXR file over the limit of 1,024 channels; export one layer");
    int pictures = 0, best_rank = -1, rival = -1;
    for (int i = 0; i < list->num_channels; i++) {
        Layer layer = layer_of(list->entries[i].name.str);
        ExrChoice found;
        if (!find_picture(list, layer, &found) || found.sources[0] != i)
            continue;
        found.follows_named_layer =
            layer.length == 0 && pictures > 0 && layer_of(list->entries[0].name.str).length > 0;
        pictures++;
        if (layer_rank(layer) == best_rank)
            rival = i;
        if (layer_rank(layer) > best_rank) {
            best_rank = layer_rank(layer);
            rival = -1;
            *choice = found;
        }
    }
    if (rival >= 0)
        return FAIL_AS(
            error, ERROR_UNSUPPORTED,
            "an OpenEXR file with several layers, such as those of %s and %s; export one",
            list->entries[choice->sources[0]].name.str, list->entries[rival].name.str);
    if (pictures == 0 && !find_only_channel(list, choice))
        return FAIL_AS(
            error, ERROR_UNSUPPORTED,
            "an OpenEXR file with no R and G, no Y and no single channel; export it as RGB");
    choice->has_other_layers = pictures > 1;
    return true;
}
