#include "log.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <unistd.h>

Test(log, a_reader_that_stops_costs_whole_lines_and_no_stall, .timeout = 30) {
    enum { LINES = 5000 };
    int ends[2];
    int saved = dup(STDERR_FILENO);
    cr_assert(pipe(ends) == 0 && dup2(ends[1], STDERR_FILENO) >= 0);
    server_log log = {0};
    for (int i = 0; i < LINES; i++)
        server_log_event(&log, "line\n%d", i);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    uint64_t lines = 0;
    for (char byte; read(ends[0], &byte, 1) == 1;)
        lines += byte == '\n';
    server_log_event(&log, "read again");
    dup2(saved, STDERR_FILENO);
    cr_expect_gt(log.dropped, 0);
    cr_expect_eq(lines + log.dropped, LINES);
}
