#include "findings_report.h"

cJSON *findings_json(const Findings *findings)
{
    cJSON *list = cJSON_CreateArray();
    for (const Finding *finding = findings->items; finding < findings->items + findings->count;
         finding++) {
        cJSON *entry = json_add(list, NULL, cJSON_CreateObject());
        json_add(entry, "rule", json_text(names_at(&RULE_NAMES, (int)finding->rule)));
        json_add(entry, "map", json_text(finding->map));
        json_add(entry, "severity", json_text(names_at(&SEVERITY_NAMES, (int)finding->severity)));
        json_add(entry, "fraction", json_number(finding->fraction));
        json_add(entry, "file", json_text(finding->file));
        json_add(entry, "message", json_text(finding->message));
        json_add(entry, "remedy", json_text(finding->remedy));
        if (!finding->evidence)
            continue;
        json_add(entry, "worst", json_number(finding->worst));
        json_add(entry, "x", json_number(finding->x));
        json_add(entry, "y", json_number(finding->y));
        json_add(entry, finding->range_is_forbidden ? "forbidden" : "expected",
                 json_numbers((float[]){finding->low, finding->high}, 2));
    }
    return list;
}

void print_findings(Session *session, const Findings *findings)
{
    bool colored = !session->document && has_color(stdout);
    for (const Finding *finding = findings->items; finding < findings->items + findings->count;
         finding++) {
        if (colored)
            fputs(finding->severity == SEVERITY_ERROR ? "\033[1;31m" : "\033[1;33m", stdout);
        say(session, "  %-10s", names_at(&SEVERITY_NAMES, (int)finding->severity));
        if (colored)
            fputs("\033[0m", stdout);
        say(session, " %s in the %s, %s\n  %10s %s\n  %10s %s\n",
            names_at(&RULE_NAMES, (int)finding->rule), finding->map, finding->file, "",
            finding->message, "", finding->remedy);
    }
}

void warn_of_findings(const Material *material, const Findings *findings, bool as_errors)
{
    for (int i = 0; i < findings->count; i++) {
        Error line;
        finding_line(&findings->items[i], material, &line);
        (as_errors ? print_error : print_warning)(line.message);
    }
}

void report_failed_check(Session *session)
{
    if (session->status == BURNISH_OK)
        session->status = BURNISH_CHECK_FAILED;
}
