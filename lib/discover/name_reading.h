/* One way to read a name as a stem, a role and tags. */
#ifndef BURNISH_DISCOVER_NAME_READING_H
#define BURNISH_DISCOVER_NAME_READING_H

#include "discover/conventions.h"

typedef enum {
    FORM_SUFFIX,      /* rock_normal_2k */
    FORM_SPELLED_OUT, /* rock_Normal_AO: several roles, in the order of their channels */
    FORM_LOOSE,       /* rocknormal, normal_rock, rock_normal_02 */
    FORM_NO_SUFFIX,   /* rock */
} NameForm;

/* Some bytes of a name. */
typedef struct {
    size_t start, end;
} NamePart;

typedef struct {
    int count;
    int resolution; /* in texels, or 0 */
    int lod;        /* one more than the level of detail, or 0 */
    GreenHint green;
    bool names_workflow, is_specular_workflow; /* as in rock_NRM_2K_METALNESS */
} NameTags;

typedef struct {
    Convention convention;
    NameForm form;
    size_t stem_length; /* the stem starts the name, and may be empty */
    NamePart role;      /* the words that give the role */
    NamePart variant;   /* words after the role that belong to the material's name */
    NameTags tags;
} NameReading;

#endif
