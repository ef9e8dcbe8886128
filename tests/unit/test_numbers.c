/* The arithmetic that everything stands on, against the C library's. */
#include "testing.h"

#include "base/text.h"
#include "base/vector_math.h"
#include "color/lab.h"
#include "color/srgb.h"
#include "image/half.h"

#include <stdio.h>
#include <stdlib.h>

TEST(logarithms_and_powers_are_good_to_a_few_last_bits)
{
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        float exponent = (float)(80 * random_unit(&seed) - 40), value = exp2f(exponent);
        assert_near(v_exp2(v_splat(exponent))[0] / exp2((double)exponent), 1, 3e-7);
        assert_near(v_log2(v_splat(value))[0], log2((double)value), 2e-7 * (1 + fabsf(exponent)));
    }
    assert_true(v_exp2(v_splat(11))[0] == 2048 && v_log2(v_splat(2048))[0] == 11);
}

TEST(srgb_follows_the_standard_and_keeps_sixteen_bits)
{
    for (int code = 0; code <= 65535; code++) {
        double encoded = code / 65535.0;
        double linear = encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
        assert_near(srgb_to_linear((float)encoded), linear, 5e-7);
        assert_near(linear_to_srgb((float)linear) * 65535, code, 0.05);
    }
    assert_true(srgb_to_linear(1) == 1 && linear_to_srgb(1) == 1 && linear_to_srgb(NAN) == 0);
    assert_int_equal(linear_to_srgb8(0.5f), 188);
}

TEST(halves_round_to_nearest_even_and_stay_finite)
{
    assert_true(half_to_float(0x3C00) == 1 && half_to_float(0xC000) == -2);
    assert_true(half_to_float(1) == 0x1p-24f && half_to_float(0x7BFF) == 65504);
    for (uint16_t half = 0; half < 0x7BFF; half++) {
        float low = half_to_float(half), middle = (low + half_to_float(half + 1)) / 2;
        assert_int_equal(half_from_float(low), half);
        assert_int_equal(half_from_float(middle), half + half % 2);
        assert_int_equal(half_from_float(nextafterf(middle, 0)), half);
    }
    assert_int_equal(half_from_float(INFINITY), 0x7BFF);
    assert_int_equal(half_from_float(NAN), 0);
}

TEST(numbers_parse_as_strtod_does_in_the_c_locale)
{
    static const char *const formats[] = {"%.17g", "%.3f", "%+.9E", "%.60f", "%030.4f"};
    uint64_t seed = 2;
    for (int i = 0; i < 20000; i++) {
        char text[128];
        double value, size = pow(10, 40 * random_unit(&seed) - 20);
        snprintf(text, sizeof text, formats[i % COUNT_OF(formats)],
                 (random_unit(&seed) - 0.5) * size);
        assert_true(number_parse(text, &value));
        assert_true(value == strtod(text, NULL));
    }
}

TEST(what_is_not_a_plain_finite_number_is_refused)
{
    static const char *const texts[] = {"",    ".",    "-",     "1,5",   "1e", "nan",
                                        "inf", "0x10", "1e999", "1.2.3", " 1"};
    double value;
    for (int i = 0; i < COUNT_OF(texts); i++)
        assert_false(number_parse(texts[i], &value));
}

TEST(a_share_shows_none_or_all_only_when_it_is_so)
{
    assert_string_equal(percent_text(0).text, "0%");
    assert_string_equal(percent_text(1e-7).text, "under 0.01%");
    assert_string_equal(percent_text(0.1234).text, "12.3%");
    assert_string_equal(percent_text(0.99999).text, "over 99.9%");
    assert_string_equal(percent_text(1).text, "100%");
}

/* Pairs 1, 7, 11, 17 and 25 of Sharma, Wu and Dalal (2005), table I. */
TEST(colour_differences_match_the_published_ones)
{
    static const double pairs[][7] = {
        {50, 2.6772, -79.7751, 50, 0, -82.7485, 2.0425},
        {50, 0, 0, 50, -1, 2, 2.3669},
        {50, 2.49, -0.001, 50, -2.49, 0.0011, 7.2195},
        {50, 2.5, 0, 73, 25, -18, 27.1492},
        {60.2574, -34.0099, 36.2677, 60.4626, -34.1751, 39.4387, 1.2644}};
    for (int i = 0; i < COUNT_OF(pairs); i++) {
        const double *p = pairs[i];
        assert_float_equal(
            lab_difference((Triple){{p[0], p[1], p[2]}}, (Triple){{p[3], p[4], p[5]}}), p[6], 1e-4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(logarithms_and_powers_are_good_to_a_few_last_bits),
        cmocka_unit_test(srgb_follows_the_standard_and_keeps_sixteen_bits),
        cmocka_unit_test(colour_differences_match_the_published_ones),
        cmocka_unit_test(halves_round_to_nearest_even_and_stay_finite),
        cmocka_unit_test(numbers_parse_as_strtod_does_in_the_c_locale),
        cmocka_unit_test(what_is_not_a_plain_finite_number_is_refused),
        cmocka_unit_test(a_share_shows_none_or_all_only_when_it_is_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
