#include "discover/naming.h"

#include "base/path.h"
#include "base/text.h"

#include <string.h>

/* Endings are in lower case without separators: "basecolor" also matches "Base_Color". */
static const struct {
    const char *endings;
    MapUse uses[3];
} CONVENTIONS[] = {
    {"albedo basecolor basecolour color colour col diffuse diff dif albedotransparency basemap "
     "maintex basecolormap colormap diffusemap albedomap basecoloropacity alb bc d",
     {{ROLE_ALBEDO, "", HINT_NONE, RANK_FIRST}}},
    {"opacity opacitymask alpha", {{ROLE_OPACITY, "", HINT_NONE, RANK_FIRST}}},
    {"specular specularcolor specularmap spec s", {{ROLE_SPECULAR, "", HINT_NONE, RANK_FIRST}}},
    {"metallic metalness metal metallness metallicmap m",
     {{ROLE_METALLIC, "", HINT_NONE, RANK_FIRST}}},

    {"normalgl normalopengl normalogl norgl nrmgl", {{ROLE_NORMAL, "", HINT_GREEN_UP, RANK_FIRST}}},
    {"normaldx normaldirectx nordx nrmdx", {{ROLE_NORMAL, "", HINT_GREEN_DOWN, RANK_SECOND}}},
    {"normal normals normalmap bumpmap norm nor nrm nml n",
     {{ROLE_NORMAL, "", HINT_NONE, RANK_THIRD}}},

    {"roughness roughnessmap rough rgh r", {{ROLE_GLOSS, "", HINT_ROUGHNESS, RANK_FIRST}}},
    {"smoothness glossiness", {{ROLE_GLOSS, "", HINT_SMOOTHNESS, RANK_SECOND}}},
    {"gloss glossmap", {{ROLE_GLOSS, "", HINT_GLOSS, RANK_SECOND}}},

    {"occlusion ambientocclusion occlusionmap mixedao occ ao",
     {{ROLE_OCCLUSION, "", HINT_NONE, RANK_FIRST}}},
    {"roughao", {{ROLE_OCCLUSION, "", HINT_NONE, RANK_THIRD}}}, /* Poly Haven */
    {"emissive emission emissivecolor emissioncolor emissivemap emissionmap emit e",
     {{ROLE_EMISSIVE, "", HINT_NONE, RANK_FIRST}}},
    {"height heightmap displacement disp parallaxmap h",
     {{ROLE_HEIGHT, "", HINT_NONE, RANK_FIRST}}},
    {"uvmask", {{ROLE_MASK, "", HINT_NONE, RANK_FIRST}}},
    {"bump", {{ROLE_HEIGHT, "", HINT_NONE, RANK_SECOND}}},

    {"occlusionroughnessmetallic occlusionroughnessmetalness aoroughmetal orm arm",
     {{ROLE_OCCLUSION, "r", HINT_NONE, RANK_PACKED},
      {ROLE_GLOSS, "g", HINT_ROUGHNESS, RANK_PACKED},
      {ROLE_METALLIC, "b", HINT_NONE, RANK_PACKED}}},
    {"rma",
     {{ROLE_GLOSS, "r", HINT_ROUGHNESS, RANK_PACKED},
      {ROLE_METALLIC, "g", HINT_NONE, RANK_PACKED},
      {ROLE_OCCLUSION, "b", HINT_NONE, RANK_PACKED}}},
    {"mra mrao",
     {{ROLE_METALLIC, "r", HINT_NONE, RANK_PACKED},
      {ROLE_GLOSS, "g", HINT_ROUGHNESS, RANK_PACKED},
      {ROLE_OCCLUSION, "b", HINT_NONE, RANK_PACKED}}},
    {"ord ordp", /* Megascans */
     {{ROLE_OCCLUSION, "r", HINT_NONE, RANK_PACKED},
      {ROLE_GLOSS, "g", HINT_ROUGHNESS, RANK_PACKED},
      {ROLE_HEIGHT, "b", HINT_NONE, RANK_PACKED}}},
    {"metallicroughness roughnessmetallic metalroughness metalrough", /* glTF */
     {{ROLE_GLOSS, "g", HINT_ROUGHNESS, RANK_PACKED},
      {ROLE_METALLIC, "b", HINT_NONE, RANK_PACKED}}},
    {"specularglossiness specularsmoothness specgloss specglossmap", /* glTF, Unity */
     {{ROLE_SPECULAR, "", HINT_NONE, RANK_PACKED},
      {ROLE_GLOSS, "a", HINT_SMOOTHNESS, RANK_PACKED}}},
    {"metallicsmoothness metallicglossmap metallicgloss", /* Unity */
     {{ROLE_METALLIC, "r", HINT_NONE, RANK_PACKED},
      {ROLE_GLOSS, "a", HINT_SMOOTHNESS, RANK_PACKED}}},
    {"maskmap", /* Unity HDRP */
     {{ROLE_METALLIC, "r", HINT_NONE, RANK_PACKED},
      {ROLE_OCCLUSION, "g", HINT_NONE, RANK_PACKED},
      {ROLE_GLOSS, "a", HINT_SMOOTHNESS, RANK_PACKED}}},
};

bool is_name_separator(char c)
{
    return c == '_' || c == '-' || c == '.' || c == ' ';
}

static size_t trim_separators(const char *name, size_t length)
{
    while (length > 0 && is_name_separator(name[length - 1]))
        length--;
    return length;
}

/* Words such as "2k", "1024", "LOD0", "16bit" and "jpg", which may follow the role. */
static bool is_tag(const char *word, size_t length)
{
    static const char *const tags[] = {"jpg",  "png",  "exr",  "tif",   "tga",
                                       "lod0", "var1", "8bit", "16bit", "256",
                                       "512",  "1024", "2048", "4096",  "8192"};
    for (int i = 0; i < COUNT_OF(tags); i++)
        if (strlen(tags[i]) == length && text_starts_with(word, tags[i]))
            return true;
    return length > 1 && strspn(word, "0123456789") == length - 1 &&
           to_lower(word[length - 1]) == 'k';
}

static size_t trim_tags(const char *name, size_t length)
{
    for (;;) {
        size_t start = length;
        while (start > 0 && !is_name_separator(name[start - 1]))
            start--;
        if (start == 0 || !is_tag(name + start, length - start))
            return length;
        length = trim_separators(name, start);
    }
}

/* Where `ending` starts, if the name ends in it as a word of its own, or else -1. A capital letter
 * starts a word too, but for the short endings, which would then match by accident. */
static ptrdiff_t match_ending(const char *name, size_t length, const char *ending,
                              size_t ending_length)
{
    for (size_t i = ending_length; i > 0; i--) {
        length = trim_separators(name, length);
        if (length == 0 || to_lower(name[--length]) != ending[i - 1])
            return -1;
    }
    bool starts_word = length == 0 ? ending_length > 1
                                   : is_name_separator(name[length - 1]) ||
                                         (ending_length > 4 && is_upper(name[length]) &&
                                          !is_upper(name[length - 1]));
    return starts_word ? (ptrdiff_t)length : -1;
}

static bool is_one_word(const char *name, size_t start, size_t length)
{
    while (start < length && !is_name_separator(name[start]))
        start++;
    return start == length;
}

bool map_name_parse(const char *file_name, bool one_word, MapName *name)
{
    size_t length = trim_tags(file_name, (size_t)(path_extension(file_name) - file_name));
    size_t longest = 0;
    for (int i = 0; i < COUNT_OF(CONVENTIONS); i++) {
        const MapUse *uses = CONVENTIONS[i].uses;
        for (const char *ending = CONVENTIONS[i].endings; *ending;) {
            size_t ending_length = strcspn(ending, " ");
            ptrdiff_t start = match_ending(file_name, length, ending, ending_length);
            ending += ending_length + (ending[ending_length] == ' ');
            if (start < 0 || ending_length <= longest ||
                (one_word && !is_one_word(file_name, (size_t)start, length)))
                continue;
            longest = ending_length;
            *name = (MapName){.stem_length = trim_separators(file_name, (size_t)start)};
            for (; name->use_count < 3 && uses[name->use_count].channels; name->use_count++)
                name->uses[name->use_count] = uses[name->use_count];
        }
    }
    if (longest == 0)
        return false;
    /* Megascans adds a normal map for its most detailed mesh beside the plain one. */
    if (name->uses[0].rank == RANK_THIRD && strstr(file_name + length, "LOD"))
        name->uses[0].rank = RANK_PACKED;
    /* Unreal's textures are named T_..., and its normal maps are Direct3D's way up. */
    if (name->uses[0].role == ROLE_NORMAL && name->uses[0].hint == HINT_NONE &&
        text_starts_with(file_name, "T_"))
        name->uses[0].hint = HINT_GREEN_DOWN;
    return true;
}

void material_follow_green_hint(Material *material, Hint hint)
{
    if (hint != HINT_GREEN_UP && hint != HINT_GREEN_DOWN)
        return;
    material->green = hint == HINT_GREEN_UP ? GREEN_UP : GREEN_DOWN;
    material->stated |= STATED_GREEN;
}

void material_infer_green(Material *material)
{
    const char *path = material->maps[ROLE_NORMAL].path;
    MapName name;
    Hint hint =
        path && map_name_parse(path_name(path), false, &name) ? name.uses[0].hint : HINT_NONE;
    material_follow_green_hint(material, hint);
}
