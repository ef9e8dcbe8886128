#include "size_report.h"

#include "base/text.h"

#include <math.h>

void sizes_add_job(TextureSizes *sum, const Job *job)
{
    for (int i = 0; i < job->count; i++) {
        const TextureSizes *own = &job->written[i].sizes;
        sum->memory += own->memory;
        sum->packed += own->packed;
        sum->loss.material = fmax(sum->loss.material, own->loss.material);
        sum->loss.worst = fmax(sum->loss.worst, own->loss.worst);
    }
    sum->loss.own = sum->loss.material;
}

void report_sizes(Session *session, cJSON *entry, const char *label, const TextureSizes *sizes)
{
    if (sizes->memory == 0)
        return;
    cJSON *object = json_add(entry, "sizes", cJSON_CreateObject());
    json_add(object, "video_memory", cJSON_CreateNumber((double)sizes->memory));
    json_add(object, "packed_bytes", cJSON_CreateNumber((double)sizes->packed));
    json_add(object, "error", json_number(sizes->loss.own));
    json_add(object, "worst_level_error", json_number(sizes->loss.worst));
    remark(session, "%s%s in video memory, %s packed, error %s\n", label,
           bytes_text(sizes->memory).text, bytes_text(sizes->packed).text,
           number_fixed(sizes->loss.own, 1).text);
}
