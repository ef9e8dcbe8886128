/* Uses everything in burnish.h. Run it in a copy of a release's stored files. */
#include <burnish.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition)

enum { MESSAGE_KINDS = 4, GUARD_BYTE = 0xA5 };

static void check(int holds, const char *condition)
{
    if (holds)
        return;
    fprintf(stderr, "failed: %s\n", condition);
    exit(1);
}

static void count_message(void *user, burnish_message_kind kind, const char *text)
{
    int *counts = user;
    if ((int)kind < MESSAGE_KINDS)
        counts[kind]++;
    if (kind == BURNISH_MESSAGE_OUTPUT)
        puts(text);
}

int main(void)
{
    CHECK(BURNISH_OK == 0 && BURNISH_CHECK_FAILED == 1 && BURNISH_ERROR == 2);
    CHECK(BURNISH_MESSAGE_ERROR == 0 && BURNISH_MESSAGE_WARNING == 1);
    CHECK(BURNISH_MESSAGE_NOTE == 2 && BURNISH_MESSAGE_OUTPUT == 3);
    CHECK(strchr(burnish_version(), '.') != NULL);

    int counts[MESSAGE_KINDS] = {0};
    burnish_context *context = burnish_create(2, count_message, counts);
    CHECK(context != NULL);
    CHECK(burnish_cook(context, "maps", "defaults", NULL) == BURNISH_OK);
    CHECK(counts[BURNISH_MESSAGE_NOTE] > 0 && counts[BURNISH_MESSAGE_ERROR] == 0);

    /* A library whose options have grown must neither write nor use what lies past ours. */
    struct {
        burnish_cook_options options;
        unsigned char guard[256];
    } guarded;
    burnish_cook_options *options = &guarded.options;
    memset(&guarded, GUARD_BYTE, sizeof guarded);
    burnish_cook_options_init(options, sizeof *options);
    for (size_t i = 0; i < sizeof guarded.guard; i++)
        CHECK(guarded.guard[i] == GUARD_BYTE);
    CHECK(options->size == sizeof *options && !options->profile && !options->levels);

    options->profile = "ggx";
    options->method = "fit";
    options->quality = "fast";
    options->levels = 2;
    CHECK(burnish_cook(context, "maps", "chosen", options) == BURNISH_OK);

    options->strict = 1;
    counts[BURNISH_MESSAGE_WARNING] = 0;
    CHECK(burnish_cook(context, "project", "strict", options) == BURNISH_CHECK_FAILED);
    CHECK(counts[BURNISH_MESSAGE_WARNING] > 0);

    counts[BURNISH_MESSAGE_ERROR] = 0;
    CHECK(burnish_cook(context, "absent", "none", NULL) == BURNISH_ERROR);
    CHECK(counts[BURNISH_MESSAGE_ERROR] > 0);
    burnish_destroy(context);
    burnish_destroy(NULL);

    context = burnish_create(0, NULL, NULL);
    CHECK(context != NULL);
    CHECK(burnish_cook(context, "absent", "none", NULL) == BURNISH_ERROR);
    burnish_destroy(context);
    return 0;
}
