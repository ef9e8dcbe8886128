/* An image that belongs to no material is cooked as a material with one map, under a profile with
 * one texture. So it has the same records, cache and shards as any other. */
#ifndef BURNISH_PIPELINE_LONE_IMAGE_H
#define BURNISH_PIPELINE_LONE_IMAGE_H

#include "cook/settings.h"
#include "pipeline/texture_output.h"

LoneImage lone_image_of(Content content);
const char *lone_image_name(LoneImage kind);

/* Refuses a format that cannot hold the content. A negative one stands for the default. */
bool content_check_format(Content content, int format, Error *error);

/* Replaces the profile's textures with the one that the settings' `lone_image` needs. */
bool lone_image_set_profile(Settings *settings, Error *error);

/* Gives an image, as a search listed it, the role that its kind needs. */
void lone_image_set_role(Material *material, LoneImage kind);

#endif
