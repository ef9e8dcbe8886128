/* Fills in data/shader.glsl, and for HLSL renames its vector types. */
#include "render/shader.h"

#include "base/embedded.h"
#include "base/path.h"
#include "base/text.h"
#include "light/rgbm.h"

#include <stdio.h>
#include <string.h>

static const char *const LANGUAGES[] = {"glsl", "hlsl"};
const Names SHADER_LANGUAGE_NAMES = NAMES_OF(LANGUAGES);

static bool is_word_character(char c)
{
    return is_digit(c) || is_lower(to_lower(c)) || c == '_';
}

/* Whatever the text holds, the result is part of one identifier, and safe in a comment. */
static void append_identifier(Buffer *out, const char *text)
{
    for (bool in_gap = true; *text; text++) {
        bool is_gap = !is_word_character(*text) || *text == '_';
        if (!is_gap || !in_gap)
            buffer_append(out, is_gap ? "_" : text, 1);
        in_gap = is_gap;
    }
}

static void append_float(Buffer *out, double value)
{
    NumberText number = number_text(value, 7);
    buffer_format(out, "%s%sf", number.text, strpbrk(number.text, ".e") ? "" : ".0");
}

static void append_part(Buffer *out, const Shading *shading, int part)
{
    buffer_format(out, "burnish_%s_", names_at(&PART_NAMES, part));
    append_identifier(out, names_at(&PART_CHOICES[part], shading->parts[part]));
}

/* The paragraphs of formulas.inl that the shading model calls, and those that they call. */
static void append_formulas(Buffer *out, const Shading *shading)
{
    enum { MOST_PARAGRAPHS = 64 };
    static const char MARK[] = "FORMULA ";
    const char *starts[MOST_PARAGRAPHS + 1] = {0},
                                         *text = embedded_file(&EMBEDDED_FORMULAS, 0)->contents;
    int count = 0;
    for (const char *gap = text; count < MOST_PARAGRAPHS && (gap = strstr(gap, "\n\n")); gap += 2)
        starts[count++] = gap + 2;
    starts[count] = text + strlen(text) + 1;

    Buffer wanted = {0}, paragraphs[MOST_PARAGRAPHS] = {{0}};
    for (int part = 0; part < PART_COUNT; part++) {
        append_part(&wanted, shading, part);
        buffer_add(&wanted, "(");
    }
    for (int i = count - 1; i >= 0; i--) {
        const char *end = starts[i + 1] - 1, *mark = strstr(starts[i], MARK), *rest = starts[i];
        if (mark && mark < end) {
            char call[80];
            const char *name = strstr(mark, "burnish_");
            snprintf(call, sizeof call, "%.*s", (int)strcspn(name, "(") + 1, name);
            if (!strstr(buffer_text(&wanted), call))
                continue;
            buffer_append(&paragraphs[i], starts[i], (size_t)(mark - starts[i]));
            rest = mark + strlen(MARK);
        }
        buffer_append(&paragraphs[i], rest, (size_t)(end - rest));
        buffer_add(&wanted, buffer_text(&paragraphs[i]));
    }
    for (int i = 0; i < count; i++) {
        buffer_format(out, "%s%s", i && paragraphs[i].size ? "\n" : "",
                      buffer_text(&paragraphs[i]));
        out->failed |= paragraphs[i].failed || wanted.failed;
        buffer_free(&paragraphs[i]);
    }
    buffer_free(&wanted);
}

static void append_parameter(Buffer *out, const Profile *profile, int texture)
{
    buffer_format(out, "t%d", texture);
    buffer_add(out, "_");
    append_identifier(out, profile->textures[texture].suffix);
}

/* One plane of a quantity as an expression, or `absent` if no texture holds it. */
static void append_plane(Buffer *out, const Profile *profile, Quantity quantity, int plane,
                         double absent)
{
    ChannelPlace place = profile_find(profile, quantity, plane);
    if (place.texture < 0) {
        append_float(out, absent);
        return;
    }
    append_parameter(out, profile, place.texture);
    buffer_format(out, ".%c", "rgba"[place.channel]);
}

static void append_quantity(Buffer *out, const Profile *profile, const char *target,
                            Quantity quantity)
{
    const RoleInfo *role = &ROLES[QUANTITIES[quantity].role];
    buffer_format(out, "    %s = %s", target, role->planes > 1 ? "vec3(" : "");
    for (int plane = 0; plane < role->planes; plane++) {
        buffer_add(out, plane ? ", " : "");
        append_plane(out, profile, quantity, plane, role->absent[plane]);
    }
    buffer_add(out, role->planes > 1 ? ");\n" : ";\n");
}

static void append_decoding(Buffer *out, const Profile *profile)
{
    if (profile_find(profile, QUANTITY_BASECOLOR, 0).texture >= 0) {
        append_quantity(out, profile, "vec3 base", QUANTITY_BASECOLOR);
        append_quantity(out, profile, "float metallic", QUANTITY_METALLIC);
        buffer_add(out, "    s.diffuse = base * (1.0f - metallic);\n    s.specular = 0.04f + (base "
                        "- 0.04f) * metallic;\n");
    } else {
        append_quantity(out, profile, "s.diffuse", QUANTITY_DIFFUSE);
        append_quantity(out, profile, "s.specular", QUANTITY_SPECULAR);
    }
    append_quantity(out, profile, "s.emissive", QUANTITY_EMISSIVE);
    append_quantity(out, profile, "s.opacity", QUANTITY_OPACITY);
    append_quantity(out, profile, "s.occlusion", QUANTITY_OCCLUSION);
    append_quantity(out, profile, "s.height", QUANTITY_HEIGHT);
    append_quantity(out, profile, "vec3 normal", QUANTITY_NORMAL);
    buffer_add(out, "    normal = 2.0f * normal - 1.0f;\n");
    if (profile_find(profile, QUANTITY_NORMAL, 2).texture < 0)
        buffer_add(out, "    normal.z = sqrt(max(1.0f - dot(normal.xy, normal.xy), 0.0f));\n");
    buffer_format(out, "    s.normal = normalize(normal);\n    float %s = ",
                  names_at(&GLOSS_UNIT_NAMES, (int)profile->gloss.unit));

    append_plane(out, profile, QUANTITY_GLOSS, 0,
                 gloss_convert(ROLES[ROLE_GLOSS].absent[0], AS_ROUGHNESS, profile->gloss, NULL));
    buffer_add(out, ";");
}

static void append_alpha2(Buffer *out, GlossEncoding stored)
{
    static const char *const forms[UNIT_COUNT] = {
        [UNIT_ROUGHNESS] = "(roughness * roughness) * (roughness * roughness)",
        [UNIT_SMOOTHNESS] = "pow(max(1.0f - smoothness, 1e-9f), 4.0f)",
        [UNIT_ALPHA] = "alpha * alpha"};
    if (forms[stored.unit]) {
        buffer_add(out, forms[stored.unit]);
        return;
    }
    buffer_add(out, "2.0f / (");
    append_float(out, stored.range.min);
    buffer_add(out, " * exp2(");
    append_float(out, log2((double)stored.range.max / stored.range.min));
    buffer_add(out, " * gloss) + 2.0f)");
}

/* The model's own stored value, from s.alpha2. */
static void append_stored(Buffer *out, const Profile *profile)
{
    PowerRange range = profile->gloss.range;
    if (profile->model == MODEL_GGX) {
        buffer_add(out, "sqrt(sqrt(s.alpha2))");
        return;
    }
    buffer_add(out, "log2(max(2.0f / s.alpha2 - 2.0f, 1e-9f) / ");
    append_float(out, range.min);
    buffer_add(out, ") / ");
    append_float(out, log2((double)range.max / range.min));
}

static void append_field(Buffer *out, const Profile *profile, const char *field)
{
    int part = names_find(&PART_NAMES, field);
    if (part >= 0)
        append_part(out, &profile->shading, part);
    if (text_equal(field, "profile"))
        append_identifier(out, path_name(profile->name));
    if (text_equal(field, "green"))
        buffer_add(out, names_at(&GREEN_NAMES, (int)profile->green));
    if (text_equal(field, "formulas"))
        append_formulas(out, &profile->shading);
    for (int t = 0; text_equal(field, "parameters") && t < profile->texture_count; t++) {
        buffer_add(out, t ? ", vec4 " : "vec4 ");
        append_parameter(out, profile, t);
    }
    if (text_equal(field, "decoding"))
        append_decoding(out, profile);
    if (text_equal(field, "alpha2"))
        append_alpha2(out, profile->gloss);
    if (text_equal(field, "least_alpha2"))
        append_float(out, LEAST_ALPHA2);
    if (text_equal(field, "rgbm_range"))
        append_float(out, RGBM_RANGE);
    if (text_equal(field, "position") && profile->model == MODEL_BLINN_PHONG)
        buffer_add(out, "1.0f - ");
    if (text_equal(field, "position") || text_equal(field, "stored"))
        append_stored(out, profile);
}

void shader_write(const Profile *profile, ShaderLanguage language, Buffer *source)
{
    Buffer glsl = {0};
    for (const char *at = embedded_file(&EMBEDDED_SHADER, 0)->contents; *at;) {
        size_t length = strcspn(at, "@");
        buffer_append(&glsl, at, length);
        if (!*(at += length))
            break;
        char field[32];
        length = strcspn(at + 1, "@");
        snprintf(field, sizeof field, "%.*s", (int)length, at + 1);
        append_field(&glsl, profile, field);
        at += length + 2;
    }
    const char *text = buffer_text(&glsl);
    for (const char *at = text; *at; at++) {
        if (language == LANGUAGE_HLSL && strncmp(at, "vec", 3) == 0 && is_digit(at[3]) &&
            (at == text || !is_word_character(at[-1]))) {
            buffer_add(source, "float");
            at += 3;
        }
        buffer_append(source, at, 1);
    }
    source->failed |= glsl.failed;
    buffer_free(&glsl);
}
