/* make_schemas MATERIAL PROFILE PROJECT: writes a JSON Schema for each kind of file, with the
 * choices that the library's own tables hold. */
#include "base/embedded.h"
#include "base/outputs.h"
#include "cook/settings.h"
#include "material/material_file.h"
#include "pipeline/texture_output.h"

#define NUMBER(limits) "{\"type\": \"number\", " limits "}"
#define FRACTION NUMBER("\"minimum\": 0, \"maximum\": 1")
#define PAIR                                    \
    "{\"type\": \"array\", \"items\": " NUMBER( \
        "\"minimum\": 0") ", \"minItems\": 2, \"maxItems\": 2}"
#define TEXT "{\"type\": \"string\"}"
#define SWITCH "{\"type\": \"boolean\"}"

static cJSON *one_of(const Names *names)
{
    cJSON *schema = cJSON_CreateObject(), *list = json_add(schema, "enum", cJSON_CreateArray());
    for (int i = 0; i < names->count; i++)
        json_add(list, NULL, json_text(names_at(names, i)));
    return schema;
}

static cJSON *either(cJSON *first, cJSON *second)
{
    cJSON *schema = cJSON_CreateObject(), *list = json_add(schema, "anyOf", cJSON_CreateArray());
    json_add(list, NULL, first);
    json_add(list, NULL, second);
    return schema;
}

static cJSON *new_object(void)
{
    return cJSON_Parse("{\"type\": \"object\", \"additionalProperties\": false, \"properties\": "
                       "{\"$schema\": " TEXT ", \"comment\": {}}}");
}

static cJSON *add_key(cJSON *object, const char *key, cJSON *schema)
{
    return json_add(cJSON_GetObjectItem(object, "properties"), key, schema);
}

static cJSON *validation_schema(void)
{
    cJSON *schema = new_object(), *ranges = add_key(schema, "ranges", new_object()),
          *rules = add_key(schema, "rules", new_object());
    for (int i = 0; i < RANGE_NAMES.count; i++)
        add_key(ranges, names_at(&RANGE_NAMES, i), cJSON_Parse(PAIR));
    for (int i = 0; i < RULE_NAMES.count; i++) {
        cJSON *rule = new_object();
        add_key(rule, "severity", one_of(&SEVERITY_NAMES));
        add_key(rule, "tolerance", cJSON_Parse(FRACTION));
        add_key(rules, names_at(&RULE_NAMES, i), either(one_of(&SEVERITY_NAMES), rule));
    }
    return schema;
}

static cJSON *new_file(const char *title)
{
    cJSON *schema = new_object();
    json_add(schema, "$schema", json_text("http://json-schema.org/draft-07/schema#"));
    json_add(schema, "title", json_text(title));
    add_key(schema, "version", cJSON_Parse("{\"const\": 1}"));
    add_key(schema, "validation", validation_schema());
    return schema;
}

static void add_filtering(cJSON *schema)
{
    add_key(schema, "green", one_of(&SOURCE_GREEN_NAMES));
    add_key(schema, "edges", one_of(&EDGES_NAMES));
    add_key(schema, "filter", one_of(&MIP_FILTER_NAMES));
    add_key(schema, "alpha_cutoff", cJSON_Parse(FRACTION));
}

static cJSON *material_schema(void)
{
    cJSON *schema = new_file("A burnish material"), *maps = add_key(schema, "maps", new_object());
    RoleKeys keys = role_keys();
    for (int i = 0; i < keys.count; i++)
        add_key(maps, keys.items[i].name,
                cJSON_Parse("{\"type\": [\"string\", \"number\", \"array\"], \"items\": {\"type\": "
                            "\"number\"}, \"minItems\": 1, \"maxItems\": 3}"));
    add_key(schema, "name", cJSON_Parse(TEXT));
    add_key(schema, "power_range", cJSON_Parse(PAIR));
    add_filtering(schema);
    json_add(schema, "required", cJSON_Parse("[\"maps\"]"));
    return schema;
}

static cJSON *texture_schema(void)
{
    cJSON *schema = new_object();
    add_key(schema, "suffix", cJSON_Parse(TEXT));
    add_key(schema, "channels",
            cJSON_Parse("{\"type\": \"array\", \"items\": {\"type\": [\"string\", \"number\"]}, "
                        "\"minItems\": 1, \"maxItems\": 4}"));
    add_key(schema, "format", one_of(&FORMAT_NAMES));
    add_key(schema, "format_with_alpha", one_of(&FORMAT_NAMES));
    add_key(schema, "color_space", one_of(&COLOR_SPACE_NAMES));
    add_key(schema, "scale", cJSON_Parse(FRACTION));
    add_key(schema, "optional", cJSON_Parse(SWITCH));
    json_add(schema, "required", cJSON_Parse("[\"suffix\", \"channels\", \"format\"]"));
    return schema;
}

static void add_engine_keys(cJSON *schema)
{
    add_key(schema, "engine", one_of(&ENGINE_NAMES));
    add_key(schema, "models", cJSON_Parse(SWITCH));
    cJSON *formats = cJSON_Parse("{\"type\": \"array\"}");
    json_add(formats, "items", one_of(&FORMAT_NAMES));
    add_key(schema, "flip", either(cJSON_Parse(SWITCH), formats));
    cJSON *environment = add_key(schema, "environment", new_object());
    add_key(environment, "curve", one_of(&MIP_CURVE_NAMES));
    add_key(environment, "smallest_level", cJSON_Parse("{\"type\": \"integer\", \"minimum\": 1}"));
    add_key(environment, "center", one_of(&PANORAMA_CENTER_NAMES));
    add_key(environment, "mirror", cJSON_Parse(SWITCH));
}

static cJSON *profile_schema(void)
{
    cJSON *schema = new_file("A burnish profile"), *parts = new_object();
    add_key(schema, "green", one_of(&GREEN_NAMES));
    for (int part = 0; part < PART_COUNT; part++)
        add_key(parts, names_at(&PART_NAMES, part), one_of(&PART_CHOICES[part]));
    add_key(schema, "base", one_of(&EMBEDDED_PROFILES));
    add_engine_keys(schema);
    add_key(schema, "model", one_of(&LOBE_MODEL_NAMES));
    add_key(schema, "shading", either(one_of(&SHADING_NAMES), parts));
    add_key(schema, "gloss_unit", one_of(&GLOSS_UNIT_NAMES));
    add_key(schema, "gloss_maps", one_of(&GLOSS_UNIT_NAMES));
    add_key(schema, "power_range", cJSON_Parse(PAIR));
    add_key(schema, "method", one_of(&MIP_METHOD_NAMES));
    add_key(schema, "container", one_of(&CONTAINER_NAMES));
    add_key(schema, "zstd", cJSON_Parse(SWITCH));
    add_key(schema, "header", one_of(&DDS_HEADER_NAMES));
    json_add(add_key(schema, "textures", cJSON_Parse("{\"type\": \"array\", \"minItems\": 1}")),
             "items", texture_schema());
    return schema;
}

/* What a project and each of its overrides may set, but for validation. */
static void add_settings(cJSON *schema)
{
    add_key(schema, "profile", cJSON_Parse(TEXT));
    add_key(schema, "method", one_of(&MIP_METHOD_NAMES));
    add_key(schema, "quality", one_of(&QUALITY_NAMES));
    add_key(schema, "levels", cJSON_Parse("{\"type\": \"integer\", \"minimum\": 1}"));
    add_key(schema, "perceptual", cJSON_Parse(SWITCH));
    add_key(schema, "strict", cJSON_Parse(SWITCH));
    add_key(schema, "gloss_maps", one_of(&GLOSS_READING_NAMES));
    add_key(schema, "format", one_of(&FORMAT_NAMES));
    add_key(schema, "tolerance",
            cJSON_Parse("{\"type\": \"number\", \"minimum\": 0, \"maximum\": 100}"));
    add_key(schema, "max_size", cJSON_Parse("{\"type\": \"integer\", \"minimum\": 1}"));
    add_key(schema, "pad", cJSON_Parse(SWITCH));
    add_key(schema, "model", one_of(&LOBE_MODEL_NAMES));
    add_key(schema, "power_range", cJSON_Parse(PAIR));
    add_key(schema, "container", one_of(&CONTAINER_NAMES));
    add_key(schema, "header", one_of(&DDS_HEADER_NAMES));
    add_key(schema, "zstd", cJSON_Parse(SWITCH));
    add_filtering(schema);
}

static cJSON *overrides_schema(void)
{
    cJSON *schema = cJSON_Parse("{\"type\": \"array\"}");
    cJSON *override = json_add(schema, "items", new_object());
    json_add(override, "required", cJSON_Parse("[\"match\"]"));
    add_key(override, "match", cJSON_Parse(TEXT));
    add_key(override, "as", one_of(&CONTENT_NAMES));
    add_key(override, "validation", validation_schema());
    add_settings(override);
    return schema;
}

static cJSON *project_schema(void)
{
    cJSON *schema = new_file("A burnish project");
    add_settings(schema);
    add_key(schema, "overrides", overrides_schema());
    add_key(schema, "suffixes",
            cJSON_Parse("{\"type\": \"object\", \"additionalProperties\": " TEXT "}"));
    add_key(schema, "ignore", cJSON_Parse("{\"type\": \"array\", \"items\": " TEXT "}"));
    return schema;
}

int main(int argc, char **argv)
{
    static cJSON *(*const makers[])(void) = {material_schema, profile_schema, project_schema};
    Error error;
    bool ok = argc == 1 + COUNT_OF(makers) ||
              FAIL(&error, "usage: make_schemas MATERIAL PROFILE PROJECT");
    for (int i = 0; ok && i < COUNT_OF(makers); i++) {
        Buffer text = {0};
        cJSON *schema = makers[i]();
        json_print(schema, &text);
        cJSON_Delete(schema);
        ok = write_whole_file(argv[1 + i], &text, &error);
    }
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    return !ok;
}
