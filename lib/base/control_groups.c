#include "base/control_groups.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 1024, LONGEST_PATH = 2 * LONGEST_LINE };

/* Gives the limit that one group's folder sets, or 0 for none. */
typedef uint64_t LimitReader(const char *folder, int version);

typedef struct {
    const char *name;
    LimitReader *read_limit;
} Controller;

/* A file's first or second word as a number. 0 if the file is absent, or the word is "max" or -1,
 * which all mean that there is no limit. */
static uint64_t read_number(const char *folder, const char *name, bool second_word)
{
    char path[LONGEST_PATH], line[64];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return 0;
    FILE *file = fopen(path, "r");
    if (!file)
        return 0;
    const char *word = fgets(line, sizeof line, file);
    fclose(file);
    if (word && second_word)
        word = strchr(line, ' ');
    long long number = word ? strtoll(word, NULL, 10) : 0;
    return number > 0 ? (uint64_t)number : 0;
}

static uint64_t read_memory_limit(const char *folder, int version)
{
    return read_number(folder, version == 1 ? "memory.limit_in_bytes" : "memory.max", false);
}

/* A group may run for `quota` microseconds in every `period`, summed over all cores. */
static uint64_t read_core_limit(const char *folder, int version)
{
    uint64_t quota = read_number(folder, version == 1 ? "cpu.cfs_quota_us" : "cpu.max", false);
    if (quota == 0)
        return 0;
    uint64_t period = version == 1 ? read_number(folder, "cpu.cfs_period_us", false)
                                   : read_number(folder, "cpu.max", true);
    return period > 0 ? (quota + period - 1) / period : 0;
}

/* Applies the limits of `group` under root/hierarchy, and of each group above it. */
static uint64_t limit_by_group(const Controller *controller, const char *root,
                               const char *hierarchy, const char *group, uint64_t amount)
{
    char folder[LONGEST_PATH];
    int length = snprintf(folder, sizeof folder, "%s/%s%s", root, hierarchy, group);
    if (length < 0 || length >= (int)sizeof folder)
        return amount;
    char *below_top = folder + length - strlen(group);
    for (char *end = folder + length; end; end = strrchr(below_top, '/')) {
        *end = '\0';
        uint64_t limit = controller->read_limit(folder, *hierarchy ? 1 : 2);
        if (limit > 0 && limit < amount)
            amount = limit;
    }
    return amount;
}

static bool list_has(const char *list, const char *name)
{
    while (*list) {
        size_t length = strcspn(list, ",");
        if (length == strlen(name) && strncmp(list, name, length) == 0)
            return true;
        list += length + (list[length] == ',');
    }
    return false;
}

/* A line is "NUMBER:CONTROLLERS:GROUP". Version 2 names no controllers. */
static uint64_t limit_by_line(const Controller *controller, const char *root, char *line,
                              uint64_t amount)
{
    line[strcspn(line, "\n")] = '\0';
    char *controllers = strchr(line, ':');
    char *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group)
        return amount;
    *group++ = '\0';
    if (*controllers && !list_has(controllers, controller->name))
        return amount;
    /* A shared hierarchy's folder is "cpu,cpuacct", or in the other order with a link "cpu". */
    if (strchr(controllers, ','))
        amount = limit_by_group(controller, root, controller->name, group, amount);
    return limit_by_group(controller, root, controllers, group, amount);
}

static uint64_t limit_by_groups(const Controller *controller, const char *membership,
                                const char *root, uint64_t amount)
{
    FILE *file = fopen(membership, "r");
    if (!file)
        return amount;
    for (char line[LONGEST_LINE]; fgets(line, sizeof line, file);)
        amount = limit_by_line(controller, root, line, amount);
    fclose(file);
    return amount;
}

uint64_t control_groups_limit_memory(const char *membership, const char *root, uint64_t bytes)
{
    return limit_by_groups(&(Controller){"memory", read_memory_limit}, membership, root, bytes);
}

int control_groups_limit_cores(const char *membership, const char *root, int cores)
{
    const Controller cpu = {"cpu", read_core_limit};
    return (int)limit_by_groups(&cpu, membership, root, (uint64_t)cores);
}
