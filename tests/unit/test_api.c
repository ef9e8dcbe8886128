/* The public header, through the shared library. */
#include "testing.h"

#include <burnish.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    int counts[4];
    char last[4][512];
} Heard;

static void listen(void *user, burnish_message_kind kind, const char *text)
{
    Heard *heard = user;
    heard->counts[kind]++;
    snprintf(heard->last[kind], sizeof heard->last[kind], "%s", text);
}

static burnish_status cook(const char *json, const burnish_cook_options *options, Heard *heard)
{
    FILE *file = fopen("api.material.json", "w");
    assert_non_null(file);
    fputs(json, file);
    fclose(file);
    burnish_context *context = burnish_create(2, heard ? listen : NULL, heard);
    assert_non_null(context);
    burnish_status status = burnish_cook(context, "api.material.json", "api", options);
    burnish_destroy(context);
    return status;
}

static long file_size(const char *path)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    fseek(file, 0, SEEK_END);
    long size = ftell(file);
    fclose(file);
    return size;
}

TEST(a_cook_reports_its_files_and_follows_its_options)
{
    Heard heard = {0};
    assert_int_equal(cook("{\"maps\": {\"roughness\": 0.4}}", NULL, &heard), BURNISH_OK);
    assert_int_equal(heard.counts[BURNISH_MESSAGE_OUTPUT], 3);
    assert_string_equal(heard.last[BURNISH_MESSAGE_OUTPUT], "api/api_normal.dds");
    assert_int_equal(file_size("api/api_normal.dds"), 128 + 3 * 16);

    burnish_cook_options options;
    burnish_cook_options_init(&options, sizeof options);
    options.levels = 1;
    assert_int_equal(cook("{\"maps\": {}}", &options, NULL), BURNISH_OK);
    assert_int_equal(file_size("api/api_normal.dds"), 128 + 16);
}

TEST(failures_come_back_as_a_status_and_one_message)
{
    Heard heard = {0};
    assert_int_equal(cook("{\"maps\": {\"normal\": \"gone.png\"}}", NULL, &heard), BURNISH_ERROR);
    assert_int_equal(heard.counts[BURNISH_MESSAGE_ERROR], 1);
    assert_non_null(strstr(heard.last[BURNISH_MESSAGE_ERROR], "gone.png: no such file"));

    burnish_cook_options options;
    burnish_cook_options_init(&options, sizeof options);
    options.quality = "bets";
    assert_int_equal(cook("{\"maps\": {}}", &options, &heard), BURNISH_ERROR);
    assert_non_null(strstr(heard.last[BURNISH_MESSAGE_ERROR], "did you mean 'best'?"));
}

TEST(a_strict_cook_fails_its_check_on_a_finding)
{
    Heard heard = {0};
    burnish_cook_options options;
    burnish_cook_options_init(&options, sizeof options);
    options.strict = 1;
    assert_int_equal(cook("{\"maps\": {\"albedo\": 0}}", &options, &heard), BURNISH_CHECK_FAILED);
    assert_int_equal(heard.counts[BURNISH_MESSAGE_OUTPUT], 0);
    assert_non_null(strstr(heard.last[BURNISH_MESSAGE_WARNING], "albedo-too-dark"));
}

TEST(fields_beyond_an_older_callers_struct_are_not_read)
{
    burnish_cook_options options = {.quality = "not a quality"};
    burnish_cook_options_init(&options, offsetof(burnish_cook_options, quality));
    assert_int_equal(cook("{\"maps\": {}}", &options, NULL), BURNISH_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cook_reports_its_files_and_follows_its_options),
        cmocka_unit_test(failures_come_back_as_a_status_and_one_message),
        cmocka_unit_test(a_strict_cook_fails_its_check_on_a_finding),
        cmocka_unit_test(fields_beyond_an_older_callers_struct_are_not_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
