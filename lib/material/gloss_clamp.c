#include "material/gloss_clamp.h"

#include "base/text.h"

static void add_note(const Surface *surface, GlossEncoding target, NoteKind kind, double share)
{
    static const char CODE[] = "gloss-clamped";
    const char *map_name = material_role_name(surface->material, ROLE_GLOSS);
    NumberText least = number_text(target.range.min, 6), most = number_text(target.range.max, 6);
    bool has_power_range = target.unit == UNIT_GLOSS || target.unit == UNIT_POWER;
    if (!has_power_range)
        notes_add(surface->notes, kind, CODE, "%s of the %s lies outside 0-1, and is clamped",
                  percent_text(share).text, map_name);
    else if (kind == NOTE_WARNING)
        notes_add(surface->notes, kind, CODE,
                  "%s: %s of the gloss lies outside the powers %s-%s, and is clamped; "
                  "--power-range widens them",
                  surface->material->name, percent_text(share).text, least.text, most.text);
    else
        notes_add(surface->notes, kind, CODE,
                  "%s of the %s lies outside the powers %s-%s, and is clamped",
                  percent_text(share).text, map_name, least.text, most.text);
}

bool gloss_note_clamping(Surface *surface, const Rows *gloss, GlossConversion conversion,
                         NoteKind kind, double *share, Error *error)
{
    conversion.mark_clamped = true;
    const Rows *marks =
        rows_apply(&surface->arena, gloss, 1, SELECT_KERNEL(surface->runtime->simd, convert_gloss),
                   &conversion, sizeof conversion);
    if (!surface_check(surface, marks, error))
        return false;
    if (!rows_share_at_least(surface->runtime, marks, 0, 0.5f, share, error))
        return false;
    if (*share > 0)
        add_note(surface, conversion.to, kind, *share);
    return true;
}

bool note_clamped_gloss(Surface *surface, GlossEncoding encoding, double *share, Error *error)
{
    GlossConversion conversion = surface_gloss_conversion(surface, encoding);
    return gloss_note_clamping(surface, surface_role(surface, ROLE_GLOSS), conversion,
                               NOTE_INFERRED, share, error);
}
