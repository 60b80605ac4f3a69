#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/text/number.h"
#include "support/random.h"

static io_number read_all(const char *text) {
    return io_number_read(text, text + strlen(text));
}

static void check_against_strtod(const char *text) {
    char *end;
    double expected = strtod(text, &end);
    io_number number = read_all(text);
    if (number.end != end || number.value != expected || signbit(number.value) != signbit(expected))
        cr_assert_fail("%s gives %a, not %a", text, number.value, expected);
}

Test(number, rounds_as_the_c_library_does) {
    test_random random = {3};
    for (int i = 0; i < 100000; i++) {
        char text[400];
        double value =
            test_uniform(&random, -1, 1) * pow(10, test_below(&random, i % 8 ? 24 : 600) - (i % 8 ? 12 : 310));
        snprintf(text, sizeof text, i % 2 ? "%.*g" : "%.*f", test_below(&random, 24), value);
        check_against_strtod(text);
    }
}

/* Nineteen digits come nearer to the middle between two doubles than the quick arithmetic can tell. */
Test(number, rounds_next_to_a_tie_at_any_exponent) {
    test_random random = {4};
    for (int i = 0; i < 50000; i++) {
        char text[40];
        double value = test_uniform(&random, 1, 10) * pow(10, test_below(&random, 600) - 300);
        snprintf(text, sizeof text, "%.*Le", 16 + i % 3, ((long double)value + nextafter(value, 0)) / 2);
        check_against_strtod(text);
    }
}

Test(number, settles_ties_by_the_last_digit) {
    static const char *const cases[] = {"9007199254740993",
                                        "9007199254740995",
                                        "9007199254740992.5",
                                        "4503599627370496.5",
                                        "4503599627370497.5",
                                        "4503599627370496.501",
                                        "18446744073709551616",
                                        "0.00000000000000000000000000000",
                                        "-0",
                                        "1e999",
                                        "1e-999",
                                        "0e99999999999999999999",
                                        "1e-99999999999999999999",
                                        "2.4703282292062328e-324",
                                        "1e",
                                        "1e+",
                                        "5.",
                                        ".5"};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        check_against_strtod(cases[i]);
    char text[2000];
    snprintf(text, sizeof text, "9007199254740993.%01500d", 1);
    check_against_strtod(text);
}

Test(number, reads_what_other_programs_print) {
    cr_assert_eq(read_all("-1,25e1").value, -12.5);
    cr_assert_eq(read_all("2.5D+02").value, 250);
    cr_assert_str_eq(read_all("1, 2").end, ", 2");
    cr_assert(isnan(read_all("-nan(ind)").value) && isnan(read_all("1.#QNAN0").value));
    cr_assert(read_all("-1.#INF00").value == -INFINITY && read_all("Infinity").value == INFINITY);
    static const char *const others[] = {"", "-", ".", "-.e5", "e5", "x", "#"};
    for (size_t i = 0; i < FR_COUNT(others); i++)
        cr_assert_null(read_all(others[i]).end, "%s", others[i]);
}
