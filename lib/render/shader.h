/* The decoding and lighting functions that match a profile, as source code. */
#ifndef BURNISH_RENDER_SHADER_H
#define BURNISH_RENDER_SHADER_H

#include "material/profile.h"

typedef enum { LANGUAGE_GLSL, LANGUAGE_HLSL } ShaderLanguage;

extern const Names SHADER_LANGUAGE_NAMES;

void shader_write(const Profile *profile, ShaderLanguage language, Buffer *source);

#endif
