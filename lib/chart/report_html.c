#include "chart/report.h"

#include "base/embedded.h"
#include "base/escape.h"

#include <string.h>

/* In the order that the page lists them. Each has a mark as well as a colour. */
typedef enum { STATE_UNREADABLE, STATE_ERROR, STATE_WARNING, STATE_CLEAN, STATE_COUNT } State;

static const struct {
    const char *style, *mark, *label, *count_label;
} STATES[STATE_COUNT] = {
    {"error", "?", "unreadable", "unreadable"},
    {"error", "&#10005;", "error", "with errors"},
    {"warning", "!", "warning", "with warnings"},
    {"clean", "&#10003;", "clean", "clean"},
};

static State state_of_severity(Severity severity)
{
    if (severity == SEVERITY_ERROR)
        return STATE_ERROR;
    return severity == SEVERITY_WARNING ? STATE_WARNING : STATE_CLEAN;
}

static State state_of(const ReportEntry *entry)
{
    return entry->error ? STATE_UNREADABLE : state_of_severity(findings_severity(entry->findings));
}

static void append_badge(Buffer *page, State state)
{
    buffer_format(page, "<span class=\"badge %s\">%s %s</span>", STATES[state].style,
                  STATES[state].mark, STATES[state].label);
}

static void append_element(Buffer *page, const char *opening, const char *text, const char *closing)
{
    buffer_add(page, opening);
    append_markup_text(page, text);
    buffer_add(page, closing);
}

static void append_finding(Buffer *page, const Finding *finding, const Buffer *figures)
{
    buffer_add(page, "<section><div class=words><h3>");
    append_badge(page, state_of_severity(finding->severity));
    buffer_format(page, " %s</h3><p class=where>%s: ", names_at(&RULE_NAMES, (int)finding->rule),
                  finding->map);
    append_element(page, "", finding->file, "</p>");
    append_element(page, "<p>", finding->message, "</p>");
    append_element(page, "<p class=remedy>", finding->remedy, "</p></div>");
    buffer_format(page, "%s</section>\n", buffer_text(figures));
}

static void append_material(Buffer *page, const ReportEntry *entry, bool open)
{
    const Findings *findings = entry->findings;
    buffer_format(page, "<details%s><summary>", open ? " open" : "");
    append_badge(page, state_of(entry));
    append_element(page, " <b>", entry->material->name, "</b>");
    append_element(page, " <span class=where>", entry->material->origin,
                   "</span> <span class=rules>");
    for (int i = 0; !entry->error && i < findings->count; i++)
        buffer_format(page, "<code>%s</code> ",
                      names_at(&RULE_NAMES, (int)findings->items[i].rule));
    buffer_add(page, "</span></summary>\n");
    if (entry->error)
        append_element(page, "<p class=failure>", entry->error, "</p>");
    else
        buffer_format(page, "<div class=maps>%s</div>\n", buffer_text(&entry->figures->maps));
    for (int i = 0; !entry->error && i < findings->count; i++)
        append_finding(page, &findings->items[i], &entry->figures->of_finding[i]);
    buffer_add(page, "</details>\n");
}

static void append_totals(Buffer *page, const ReportEntry *entries, int count,
                          const Profile *profile, bool strict)
{
    int of_state[STATE_COUNT] = {0}, of_rule[RULE_COUNT] = {0};
    for (const ReportEntry *entry = entries; entry < entries + count; entry++) {
        of_state[state_of(entry)]++;
        for (int i = 0; !entry->error && i < entry->findings->count; i++)
            of_rule[entry->findings->items[i].rule]++;
    }
    buffer_format(page, "<p class=where>%d material%s, under the profile ", count,
                  count == 1 ? "" : "s");
    append_element(page, "", profile->name, strict ? ". Warnings fail too.</p><p>" : ".</p><p>");
    for (int state = 0; state < STATE_COUNT; state++)
        if (of_state[state] > 0)
            buffer_format(page, "<span class=\"badge %s\">%s %d %s</span> ", STATES[state].style,
                          STATES[state].mark, of_state[state], STATES[state].count_label);
    buffer_add(page, "</p><p id=filters><input type=search aria-label=Filter placeholder=\"Filter "
                     "by name, folder or rule\">");
    for (int rule = 0; rule < RULE_COUNT; rule++)
        if (of_rule[rule] > 0)
            buffer_format(page, " <button value=%s>%s <b>%d</b></button>",
                          names_at(&RULE_NAMES, rule), names_at(&RULE_NAMES, rule), of_rule[rule]);
    buffer_add(page, "</p>\n");
}

void report_html(const ReportEntry *entries, int count, const Profile *profile, bool strict,
                 Buffer *page)
{
    enum { MOST_OPEN = 8 };
    static const char PLACE[] = "<!-- results -->";
    const char *before = embedded_file(&EMBEDDED_REPORT, 0)->contents,
               *after = strstr(before, PLACE);
    buffer_append(page, before, (size_t)(after - before));
    append_totals(page, entries, count, profile, strict);
    int shown = 0;
    for (int state = 0; state < STATE_COUNT; state++)
        for (int i = 0; i < count; i++)
            if (state_of(&entries[i]) == (State)state)
                append_material(page, &entries[i],
                                shown++ == 0 || (count <= MOST_OPEN && state != STATE_CLEAN));
    buffer_add(page, after + strlen(PLACE));
}
