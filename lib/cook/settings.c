#include "cook/settings.h"

MipMethod settings_method(const Settings *settings, MipMethod usual)
{
    if (settings->method >= 0)
        return (MipMethod)settings->method;
    return settings->profile.method >= 0 ? (MipMethod)settings->profile.method : usual;
}

const Settings *settings_for(const Settings *settings, const Material *material)
{
    if (material->settings_variant == 0 || !settings->variants)
        return settings;
    return &settings->variants[material->settings_variant - 1];
}

Material settled_material(const Settings *settings, const Material *material)
{
    settings = settings_for(settings, material);
    Material settled = *material;
    bool is_udim_tile = *udim_ending(material->name);
    if (is_udim_tile && !(settled.stated & STATED_EDGES)) { /* a tile does not repeat */
        settled.edges = EDGES_CLAMP;
        settled.stated |= STATED_EDGES;
    }
    for (int role = 0; role < ROLE_COUNT; role++)
        settled.maps[role].tag = ROLE_TAG(role);
    material_apply_defaults(&settled, settings->defaults);
    /* Under --green auto, the project's green is only what an undecided map falls back on. */
    if (settings->overrides.green == GREEN_AUTO && !(material->stated & STATED_GREEN))
        settled.green_is_guessed = true;
    material_override(&settled, &settings->overrides);
    profile_settle(&settings->profile, &settled);
    return settled;
}
