#include "render/engine.h"

#include "base/embedded.h"
#include "base/hash.h"
#include "base/text.h"

#include <string.h>

extern const Names EMBEDDED_THREEJS_SKY;

/* Godot */

typedef enum { SLOT_ALBEDO, SLOT_ORM, SLOT_NORMAL, SLOT_EMISSION, SLOT_HEIGHT, SLOT_COUNT } Slot;

/* Each texture of an ORMMaterial3D, with what its first channels must hold. Height is linked but
 * left off, since only the artist knows its depth. */
static const struct {
    const char *name, *switch_on;
    int count;
    ChannelRecipe channels[3];
} SLOTS[SLOT_COUNT] = {
    {"albedo",
     "",
     3,
     {{QUANTITY_BASECOLOR, 0, 0}, {QUANTITY_BASECOLOR, 1, 0}, {QUANTITY_BASECOLOR, 2, 0}}},
    {"orm",
     "ao_enabled = true\n",
     3,
     {{QUANTITY_OCCLUSION, 0, 0}, {QUANTITY_GLOSS, 0, 0}, {QUANTITY_METALLIC, 0, 0}}},
    {"normal", "normal_enabled = true\n", 2, {{QUANTITY_NORMAL, 0, 0}, {QUANTITY_NORMAL, 1, 0}}},
    {"emission",
     "emission_enabled = true\n",
     3,
     {{QUANTITY_EMISSIVE, 0, 0}, {QUANTITY_EMISSIVE, 1, 0}, {QUANTITY_EMISSIVE, 2, 0}}},
    {"heightmap", "", 1, {{QUANTITY_HEIGHT, 0, 0}}},
};

static bool fits_slot(const Profile *profile, int texture, Slot slot)
{
    const TextureRecipe *recipe = &profile->textures[texture];
    if (recipe->channel_count < SLOTS[slot].count)
        return false;
    for (int c = 0; c < SLOTS[slot].count; c++)
        if (recipe->channels[c].quantity != SLOTS[slot].channels[c].quantity ||
            recipe->channels[c].plane != SLOTS[slot].channels[c].plane)
            return false;
    if (slot == SLOT_NORMAL)
        return profile->green == GREEN_UP;
    return slot != SLOT_ORM || profile->gloss.unit == UNIT_ROUGHNESS;
}

/* Fills in each slot's texture, or -1. */
static void fill_slots(const EngineMaterial *cooked, int textures[SLOT_COUNT], Notes *notes)
{
    for (int slot = 0; slot < SLOT_COUNT; slot++)
        textures[slot] = -1;
    for (int t = 0; t < cooked->profile->texture_count; t++) {
        if (!cooked->file_names[t])
            continue;
        int slot = 0;
        while (slot < SLOT_COUNT &&
               (textures[slot] >= 0 || !fits_slot(cooked->profile, t, (Slot)slot)))
            slot++;
        if (slot < SLOT_COUNT)
            textures[slot] = t;
        else
            notes_add(notes, NOTE_WARNING, "godot-unlinked",
                      "%s: an ORMMaterial3D reads no texture of these channels and units, so the "
                      ".tres leaves it out",
                      cooked->file_names[t]);
    }
}

static void append_godot_string(Buffer *text, const char *string)
{
    buffer_add(text, "\"");
    for (const char *at = string; *at; at++) {
        if (*at == '"' || *at == '\\')
            buffer_format(text, "\\%c", *at);
        else if ((unsigned char)*at < ' ')
            buffer_format(text, "\\u%04x", (unsigned)*at);
        else
            buffer_append(text, at, 1);
    }
    buffer_add(text, "\"");
}

/* Godot reads the opacity from the albedo's alpha and nowhere else. */
static void append_transparency(const EngineMaterial *cooked, int albedo, Buffer *text)
{
    enum { TRANSPARENCY_ALPHA = 1, TRANSPARENCY_ALPHA_SCISSOR = 2 };
    ChannelPlace opacity = profile_find(cooked->profile, QUANTITY_OPACITY, 0);
    if (!cooked->transparency.is_used || opacity.texture != albedo)
        return;
    float cutoff = cooked->transparency.cutoff;
    buffer_format(text, "transparency = %d\n",
                  cutoff > 0 ? TRANSPARENCY_ALPHA_SCISSOR : TRANSPARENCY_ALPHA);
    if (cutoff > 0)
        buffer_format(text, "alpha_scissor_threshold = %s\n", number_text(cutoff, 6).text);
}

/* The paths are relative to the file, so the folder may lie anywhere in a project. */
void write_godot_material(const EngineMaterial *cooked, Buffer *text, Notes *notes)
{
    int textures[SLOT_COUNT];
    fill_slots(cooked, textures, notes);
    buffer_add(text, "[gd_resource type=\"ORMMaterial3D\" format=3]\n\n");
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        if (textures[slot] < 0)
            continue;
        buffer_add(text, "[ext_resource type=\"Texture2D\" path=");
        append_godot_string(text, cooked->file_names[textures[slot]]);
        buffer_format(text, " id=\"%s\"]\n", SLOTS[slot].name);
    }
    buffer_add(text, "\n[resource]\nresource_name = ");
    append_godot_string(text, cooked->material->name);
    buffer_add(text, "\n");
    append_transparency(cooked, textures[SLOT_ALBEDO], text);
    for (int slot = 0; slot < SLOT_COUNT; slot++)
        if (textures[slot] >= 0)
            buffer_format(text, "%s%s_texture = ExtResource(\"%s\")\n", SLOTS[slot].switch_on,
                          SLOTS[slot].name, SLOTS[slot].name);
    if (cooked->material->edges != EDGES_WRAP)
        buffer_add(text, "texture_repeat = false\n");
    buffer_add(text, "\n; ");
}

/* Bevy and Unity, which both ignore what a texture's header says of sRGB */

static bool is_srgb(const EngineMaterial *cooked, int texture)
{
    const TextureRecipe *recipe = &cooked->profile->textures[texture];
    return recipe->srgb && !format_is_float(recipe->format);
}

/* Bevy's default sampler clamps, so a material that tiles needs its own. */
void write_bevy_meta(const EngineMaterial *cooked, int texture, Buffer *text)
{
    const char *edges = cooked->material->edges == EDGES_WRAP ? "Repeat" : "ClampToEdge";
    buffer_format(text,
                  "(\n"
                  "    meta_format_version: \"1.0\",\n"
                  "    asset: Load(\n"
                  "        loader: \"bevy_image::image_loader::ImageLoader\",\n"
                  "        settings: (\n"
                  "            format: FromExtension,\n"
                  "            is_srgb: %s,\n"
                  "            sampler: Descriptor((\n"
                  "                label: None,\n"
                  "                address_mode_u: %s,\n"
                  "                address_mode_v: %s,\n"
                  "                address_mode_w: %s,\n"
                  "                mag_filter: Linear,\n"
                  "                min_filter: Linear,\n"
                  "                mipmap_filter: Linear,\n"
                  "                lod_min_clamp: 0.0,\n"
                  "                lod_max_clamp: 32.0,\n"
                  "                compare: None,\n"
                  "                anisotropy_clamp: 1,\n"
                  "                border_color: None,\n"
                  "            )),\n"
                  "            asset_usage: RenderAssetUsages(\"RENDER_WORLD | MAIN_WORLD\"),\n"
                  "        ),\n"
                  "    ),\n"
                  ")\n"
                  "// ",
                  is_srgb(cooked, texture) ? "true" : "false", edges, edges, edges);
}

/* Scenes refer to a texture by its GUID, which so depends on nothing but its place in the output.
 */
static void append_unity_guid(const EngineMaterial *cooked, int texture, Buffer *text)
{
    Buffer place = {0};
    const char *subfolder = cooked->material->subfolder;
    buffer_format(&place, "%s/%s", subfolder ? subfolder : "", cooked->file_names[texture]);
    text->failed |= place.failed;
    buffer_add(text, hash_text(hash_bytes(buffer_text(&place), strlen(buffer_text(&place)))).text);
    buffer_free(&place);
}

/* Unity's YAML has no comments, so the seal is the importer's user data. */
void write_unity_meta(const EngineMaterial *cooked, int texture, Buffer *text)
{
    enum { FILTER_TRILINEAR = 2, WRAP_REPEAT = 0, WRAP_CLAMP = 1 };
    int wrap = cooked->material->edges == EDGES_WRAP ? WRAP_REPEAT : WRAP_CLAMP;
    buffer_add(text, "fileFormatVersion: 2\nguid: ");
    append_unity_guid(cooked, texture, text);
    buffer_format(text,
                  "\nIHVImageFormatImporter:\n"
                  "  externalObjects: {}\n"
                  "  textureSettings:\n"
                  "    serializedVersion: 2\n"
                  "    filterMode: %d\n"
                  "    aniso: 1\n"
                  "    mipBias: 0\n"
                  "    wrapU: %d\n"
                  "    wrapV: %d\n"
                  "    wrapW: %d\n"
                  "  isReadable: 0\n"
                  "  sRGBTexture: %d\n"
                  "  userData: ",
                  FILTER_TRILINEAR, wrap, wrap, wrap, is_srgb(cooked, texture));
}

/* three.js */

/* The result is safe both as a part of a URL and inside a JavaScript string. */
static void append_percent_encoded(Buffer *text, const char *name)
{
    for (const char *at = name; *at; at++) {
        if (is_digit(*at) || is_lower(to_lower(*at)) || strchr("-_.", *at))
            buffer_append(text, at, 1);
        else
            buffer_format(text, "%%%02X", (unsigned char)*at);
    }
}

void write_threejs_sky_module(const char *file_name, Buffer *text)
{
    const char *source = embedded_file(&EMBEDDED_THREEJS_SKY, 0)->contents;
    const char *field = strstr(source, "@file@");
    buffer_append(text, source, (size_t)(field - source));
    append_percent_encoded(text, file_name);
    buffer_format(text, "%s\n// ", field + strlen("@file@"));
}
