/* A program that holds the library may set a locale with a decimal comma, as desktop toolkits do. */
#include <criterion/criterion.h>
#include <ftw.h>
#include <locale.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/json/writer.h"
#include "io/text/css_color.h"

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* Few machines have such a locale installed, so it is compiled here. */
static void use_decimal_comma(void) {
    char folder[] = "/tmp/frusta-locale-XXXXXX";
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    write_file(
        "characters",
        "<code_set_name> ANSI_X3.4-1968\n<escape_char> /\nCHARMAP\n<U0000>..<U007F> /x00\nEND CHARMAP\n");
    write_file("source", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
    char *arguments[] = {"localedef", "--quiet", "-c", "-f", "./characters", "-i", "./source", "./comma", NULL};
    pid_t child;
    if (posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ) == 0)
        waitpid(child, NULL, 0);
    setenv("LOCPATH", folder, 1);
    bool set = setlocale(LC_NUMERIC, "comma") != NULL;
    nftw(folder, remove_entry, 4, FTW_DEPTH);
    if (!set)
        cr_skip_test("localedef made no locale");
    cr_assert_str_eq(localeconv()->decimal_point, ",");
}

Test(locale, leaves_the_points_of_json_and_css_alone) {
    use_decimal_comma();
    io_writer writer = {.job = &(fr_job){0}};
    io_write_numbers(&writer, NULL, (double[]){-0.5, 1.25e-30, 1e30}, 3);
    cr_expect(io_bytes_are((io_bytes){writer.text.data, writer.text.size}, "[-0.5,1.25e-30,1e+30]\n"));
    fr_free(writer.text.data);
    double srgb[4];
    cr_assert(io_parse_css_color("rgba(51,102,255,0.5)", srgb));
    cr_expect(srgb[0] == 0.2 && srgb[1] == 0.4 && srgb[2] == 1 && srgb[3] == 0.5);
}
