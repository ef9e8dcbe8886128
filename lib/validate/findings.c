#include "validate/findings.h"

#include "color/srgb.h"

#include <math.h>

Finding *findings_add(Findings *findings, const Material *material, const Rules *rules, Rule rule,
                      Role role)
{
    if (rules->of[rule].severity == SEVERITY_OFF || findings->count == MOST_FINDINGS)
        return NULL;
    const char *file = map_short_text(&findings->arena, &material->maps[role]);
    Finding *finding = &findings->items[findings->count++];
    *finding = (Finding){.rule = rule,
                         .severity = rules->of[rule].severity,
                         .role = role,
                         .map = material_role_name(material, role),
                         .file = file && *file ? file : "its default",
                         .fraction = 1,
                         .message = "",
                         .remedy = ""};
    return finding;
}

void finding_describe(Findings *findings, Finding *finding, const char *message, const char *remedy)
{
    message = arena_string(&findings->arena, message);
    remedy = arena_string(&findings->arena, remedy);
    finding->message = message ? message : "";
    finding->remedy = remedy ? remedy : "";
}

const Finding *findings_find(const Findings *findings, Rule rule, Role role)
{
    for (int i = 0; i < findings->count; i++)
        if (findings->items[i].rule == rule && findings->items[i].role == role)
            return &findings->items[i];
    return NULL;
}

Severity findings_severity(const Findings *findings)
{
    Severity worst = SEVERITY_OFF;
    for (int i = 0; i < findings->count; i++)
        if (findings->items[i].severity > worst)
            worst = findings->items[i].severity;
    return worst;
}

void finding_line(const Finding *finding, const Material *material, Error *line)
{
    error_set(line, "%s: %s in the %s, %s: %s", material->name,
              names_at(&RULE_NAMES, (int)finding->rule), finding->map, finding->file,
              finding->message);
}

double shown_value(Shown shown, float value)
{
    if (shown == SHOWN_AS_NUMBER)
        return round(1000.0 * value) / 1000;
    return shown == SHOWN_AS_SRGB ? linear_to_srgb8(value) : round(255.0 * saturate(value));
}
