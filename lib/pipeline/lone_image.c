#include "pipeline/lone_image.h"

#include "discover/naming.h"

LoneImage lone_image_of(Content content)
{
    return (LoneImage)(LONE_COLOR + content);
}

static Content content_of(LoneImage kind)
{
    return (Content)(kind - LONE_COLOR);
}

const char *lone_image_name(LoneImage kind)
{
    return names_at(&CONTENT_NAMES, (int)content_of(kind));
}

bool content_check_format(Content content, int format, Error *error)
{
    if (format < 0)
        return true;
    const FormatInfo *info = &FORMATS[format];
    if (content == CONTENT_HDR && info->decoded != SAMPLE_F32)
        return FAIL(error, "%s cannot hold HDR; use bc6h, rgba16f or rgba32f", info->name);
    if (content == CONTENT_NORMAL && (info->channels < 2 || format == FORMAT_BC6H))
        return FAIL(error, "%s cannot hold a normal; use bc3 or bc5", info->name);
    if (content == CONTENT_COLOR && info->channels < 3)
        return FAIL(error, "%s cannot hold colour; use bc1, or --as data", info->name);
    return true;
}

bool lone_image_set_profile(Settings *settings, Error *error)
{
    Content content = content_of(settings->lone_image);
    if (!content_check_format(content, settings->format, error))
        return false;
    bool is_normal = content == CONTENT_NORMAL;
    Quantity rgb = is_normal ? QUANTITY_NORMAL : QUANTITY_BASECOLOR;
    TextureRecipe texture = {
        .suffix = "image",
        .channels = {{rgb, 0, 0}, {rgb, 1, 0}, {rgb, 2, 0}, {QUANTITY_OPACITY, 0, 0}},
        .channel_count = is_normal ? 3 : 4,
        .format = is_normal ? FORMAT_BC3 : FORMAT_BC1,
        .format_with_alpha = FORMAT_BC3,
        .srgb = content == CONTENT_COLOR};
    if (content == CONTENT_HDR)
        texture.format = texture.format_with_alpha = FORMAT_RGBA16F;
    if (settings->format >= 0)
        texture.format = texture.format_with_alpha = (PixelFormat)settings->format;
    settings->profile.textures[0] = texture;
    settings->profile.texture_count = 1;
    settings->method = METHOD_PLAIN;
    return true;
}

void lone_image_set_role(Material *material, LoneImage kind)
{
    material->lone_image = kind;
    if (kind != LONE_NORMAL)
        return;
    material->maps[ROLE_NORMAL] = material->maps[ROLE_ALBEDO];
    material->maps[ROLE_ALBEDO] = (Map){0};
    material_infer_green(material);
}
