#include "measure_report.h"

#include "base/text.h"

#include <math.h>

void report_measurement(Session *session, cJSON *entry, const char *path,
                        const Measurement *measurement)
{
    const Fidelity *top = measurement->levels;
    cJSON *list = json_add(entry, "measurements", cJSON_CreateArray());
    say(session, "  %s\n  level         size    PSNR%s%s\n", path,
        isnan(top->angle) ? "" : "  degrees", isnan(top->highlight) ? "" : "  highlight");
    for (int k = 0; k < measurement->count; k++) {
        const Fidelity *level = &measurement->levels[k];
        cJSON *row = json_add(list, NULL, cJSON_CreateObject());
        json_add(row, "level", json_number(k));
        json_add(row, "width", json_number(level->width));
        json_add(row, "height", json_number(level->height));
        json_add(row, "psnr", json_number(level->psnr));
        say(session, "  %5d  %5dx%-5d %7s", k, level->width, level->height,
            isinf(level->psnr) ? "exact" : number_fixed(level->psnr, 2).text);
        if (!isnan(level->angle)) {
            json_add(row, "angle", json_number(level->angle));
            say(session, " %8s", number_fixed(level->angle, 3).text);
        }
        if (!isnan(level->highlight)) {
            json_add(row, "highlight", json_number(level->highlight));
            say(session, " %10s", number_fixed(level->highlight, 3).text);
        }
        say(session, "\n");
    }
}

void report_shading_error(Session *session, cJSON *entry, const ShadingError *shading)
{
    cJSON *list = json_add(entry, "shading_error", cJSON_CreateArray());
    say(session, "  the whole material\n  level         size  shading error, in codes\n");
    for (int k = 0; k < shading->count; k++) {
        cJSON *row = json_add(list, NULL, cJSON_CreateObject());
        json_add(row, "level", json_number(k));
        json_add(row, "width", json_number(shading->levels[k].width));
        json_add(row, "height", json_number(shading->levels[k].height));
        json_add(row, "codes", json_number(shading->levels[k].codes));
        say(session, "  %5d  %5dx%-5d %7s\n", k, shading->levels[k].width,
            shading->levels[k].height, number_fixed(shading->levels[k].codes, 2).text);
    }
}
