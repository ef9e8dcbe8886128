/* What engines' loaders refuse, and the small text files that tell them how to use our textures.
 * docs/profiles.md gives the source of each fact. */
#ifndef BURNISH_RENDER_ENGINE_H
#define BURNISH_RENDER_ENGINE_H

#include "base/buffer.h"
#include "material/profile.h"

/* Warns of a texture that the engine will not load. Only its description is read. */
void engine_check_texture(Engine engine, NoteFile file, const Texture *texture, Notes *notes);

/* The same for a prefiltered sky. */
void engine_check_sky(Engine engine, const char *path, PixelFormat format, bool rgbm, Notes *notes);

/* What cooking found out about a material's opacity. */
typedef struct {
    bool is_used; /* a texture holds it, and it is not all opaque */
    float cutoff; /* of the alpha test, as stated or found; 0 for blending */
} Transparency;

/* A cooked material, as an engine's files describe it. */
typedef struct {
    const Profile *profile;
    const Material *material;
    const char
        *file_names[MOST_TEXTURES]; /* by the profile's textures; NULL where none is written */
    Transparency transparency;
} EngineMaterial;

/* Each of these appends a file's text. Its last line is left open, where the engine ignores it,
 * for the seal that pipeline/companions.c adds. */

void write_godot_material(const EngineMaterial *cooked, Buffer *text, Notes *notes);
void write_bevy_meta(const EngineMaterial *cooked, int texture, Buffer *text);
void write_unity_meta(const EngineMaterial *cooked, int texture, Buffer *text);
void write_threejs_sky_module(const char *file_name, Buffer *text);

#endif
