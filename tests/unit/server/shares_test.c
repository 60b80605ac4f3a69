/* The order of turns, on a clock that the test moves. */
#include "shares.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

static server_shares shares;
static server_turn turns[4096];
static size_t used;
static double now;

static void open_shares(void) {
    server_shares_open(&shares);
}

static void close_shares(void) {
    server_shares_close(&shares);
}

TestSuite(shares, .init = open_shares, .fini = close_shares);

static server_turn *join(const char *name, int count) {
    for (int i = 0; i < count; i++)
        cr_assert(server_shares_join(&shares, &turns[used++], name, now));
    return &turns[used - 1];
}

/* One worker's next turn, which takes 8 seconds for the party "H" and 1 for any other. Gives the party's
 * letter. */
static char serve(void) {
    server_service service = {0};
    cr_assert(server_shares_start(&shares, &service, now));
    char letter = service.party->name[0];
    now += letter == 'H' ? 8 : 1;
    server_shares_stop(&shares, &service, now);
    return letter;
}

static const char *serve_several(size_t count) {
    static char order[64];
    memset(order, 0, sizeof order);
    for (size_t i = 0; i < count; i++)
        order[i] = serve();
    return order;
}

Test(shares, time_is_shared_and_not_turns) {
    join("H", 9);
    join("s", 99);
    cr_expect_str_eq(serve_several(19), "HssssssssHssssssssH");
}

Test(shares, time_that_nobody_else_wanted_is_neither_debt_nor_credit) {
    join("a", 50);
    serve_several(40);
    join("b", 10);
    cr_expect_str_eq(serve_several(6), "ababab");
}

Test(shares, a_party_that_leaves_between_heavy_requests_keeps_its_debt) {
    join("H", 1);
    join("s", 99);
    cr_expect_eq(serve(), 'H');
    join("H", 1);
    cr_expect_str_eq(serve_several(10), "sssssssssH");
}

Test(shares, endless_newcomers_starve_nobody_and_are_forgotten) {
    join("H", 999);
    int heavy = 0;
    for (int i = 0; i < 1000; i++) {
        char name[16];
        snprintf(name, sizeof name, "n%d", i);
        join(name, 1);
        heavy += serve() == 'H';
    }
    cr_expect_gt(heavy, 1);
    cr_expect_leq(shares.absent_count, 256);
}

Test(shares, a_batch_is_interrupted_only_by_its_own_party_or_a_less_served_one) {
    join("s", 1);
    server_service batch = {0}, first = {.beneath = &batch}, second = {.beneath = &first};
    join("H", 9);
    cr_assert(server_shares_start(&shares, &batch, now));
    cr_expect_null(server_shares_start(&shares, &first, now));
    cr_assert(server_shares_start(&shares, &first, now += 1));
    cr_expect(server_shares_start(&shares, &second, now += 0.5));
    server_shares_stop(&shares, &second, now += 8);
    cr_expect_null(server_shares_start(&shares, &second, now), "the batch beneath waits, and has had less");
    server_shares_stop(&shares, &first, now);
    cr_expect_null(server_shares_start(&shares, &first, now += 7));
    server_shares_stop(&shares, &batch, now);
}

Test(shares, a_turn_that_another_party_waits_for_moves_to_its_line) {
    server_turn *wanted = join("H", 9);
    serve();
    server_shares_hasten(&shares, wanted, "s", now);
    cr_expect_str_eq(wanted->party->name, "s");
    server_shares_hasten(&shares, wanted, "H", now);
    cr_expect_str_eq(wanted->party->name, "s");
    cr_expect_eq(shares.waiting, 8);
}
