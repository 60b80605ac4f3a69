#include "printable.h"

#include <criterion/criterion.h>

Test(printable, numbers_are_those_that_printf_would_give) {
    cr_expect_str_eq(server_print_count(0).text, "0");
    cr_expect_str_eq(server_print_count(UINT64_MAX).text, "18446744073709551615");
    cr_expect_str_eq(server_print_milliseconds(0).text, "0.000");
    cr_expect_str_eq(server_print_milliseconds(7.4e-6).text, "0.007");
    cr_expect_str_eq(server_print_milliseconds(0.0099996).text, "10.000");
    cr_expect_str_eq(server_print_milliseconds(86400.25).text, "86400250.000");
}
