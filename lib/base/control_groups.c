#include "base/control_groups.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 1024 };

/* A file that is absent, or says "max", sets no limit. */
static uint64_t within_file(const char *path, uint64_t size)
{
    char number[32];
    FILE *file = fopen(path, "r");
    if (!file)
        return size;
    uint64_t granted = fgets(number, sizeof number, file) ? strtoull(number, NULL, 10) : 0;
    fclose(file);
    return granted > 0 && granted < size ? granted : size;
}

/* Each line is "NUMBER:CONTROLLER:GROUP", and version 2 names no controller. */
static uint64_t within_line(char *line, const char *root, uint64_t size)
{
    const char *controller = strchr(line, ':');
    char *group = controller ? strchr(controller + 1, ':') : NULL;
    if (!group)
        return size;
    *group++ = '\0';
    if (*++controller && strcmp(controller, "memory") != 0)
        return size;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        char path[2 * LONGEST_LINE];
        *end = '\0';
        if (snprintf(path, sizeof path, "%s/%s%s/memory.%s", root, controller, group,
                     *controller ? "limit_in_bytes" : "max") < (int)sizeof path)
            size = within_file(path, size);
    }
    return size;
}

uint64_t within_control_groups(const char *membership, const char *root, uint64_t size)
{
    FILE *file = fopen(membership, "r");
    if (!file)
        return size;
    for (char line[LONGEST_LINE]; fgets(line, sizeof line, file);)
        size = within_line(line, root, size);
    fclose(file);
    return size;
}
