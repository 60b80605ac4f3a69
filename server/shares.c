#include "shares.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ABSENT = 256 };

void server_shares_open(server_shares *shares) {
    *shares = (server_shares){0};
    TAILQ_INIT(&shares->present);
    TAILQ_INIT(&shares->absent);
}

static void free_all(struct server_parties *parties) {
    for (server_party *each = TAILQ_FIRST(parties), *next; each; each = next) {
        next = TAILQ_NEXT(each, links);
        free(each);
    }
}

void server_shares_close(server_shares *shares) {
    free_all(&shares->present);
    free_all(&shares->absent);
}

static void count_time(server_shares *shares, double now) {
    server_party *each;
    TAILQ_FOREACH(each, &shares->present, links) {
        double seconds = (double)each->running * (now - shares->updated);
        each->served += seconds;
        shares->level += seconds / (double)shares->present_count;
    }
    shares->updated = now;
}

static server_party *find(const struct server_parties *parties, const char *name) {
    server_party *each = TAILQ_FIRST(parties);
    while (each && strcmp(each->name, name) != 0)
        each = TAILQ_NEXT(each, links);
    return each;
}

static size_t places(const server_party *party) {
    return party ? party->waiting + party->started : 0;
}

static server_party *arrive(server_shares *shares, const char *name) {
    server_party *party = find(&shares->present, name);
    if (party)
        return party;
    party = find(&shares->absent, name);
    if (party) {
        TAILQ_REMOVE(&shares->absent, party, links);
        shares->absent_count--;
    } else if ((party = calloc(1, sizeof *party))) {
        snprintf(party->name, sizeof party->name, "%s", name);
        TAILQ_INIT(&party->line);
    } else {
        return NULL;
    }
    TAILQ_INSERT_TAIL(&shares->present, party, links);
    shares->present_count++;
    return party;
}

/* A client that sends one heavy request after another is absent for a moment between them, and keeps its debt.
 */
static void depart_if_done(server_shares *shares, server_party *party) {
    if (places(party))
        return;
    TAILQ_REMOVE(&shares->present, party, links);
    shares->present_count--;
    if (party->served > shares->level) {
        TAILQ_INSERT_TAIL(&shares->absent, party, links);
        if (++shares->absent_count <= MOST_ABSENT)
            return;
        party = TAILQ_FIRST(&shares->absent);
        TAILQ_REMOVE(&shares->absent, party, links);
        shares->absent_count--;
    }
    free(party);
}

static void enter_line(server_shares *shares, server_party *party, server_turn *turn) {
    if (!party->waiting)
        party->served = fmax(party->served, shares->level);
    TAILQ_INSERT_TAIL(&party->line, turn, links);
    turn->party = party;
    party->waiting++;
    shares->waiting++;
}

static server_party *leave_line(server_shares *shares, server_turn *turn) {
    server_party *party = turn->party;
    TAILQ_REMOVE(&party->line, turn, links);
    turn->party = NULL;
    party->waiting--;
    shares->waiting--;
    return party;
}

bool server_shares_join(server_shares *shares, server_turn *turn, const char *name, double now) {
    count_time(shares, now);
    server_party *party = arrive(shares, name);
    if (party)
        enter_line(shares, party, turn);
    return party != NULL;
}

void server_shares_leave(server_shares *shares, server_turn *turn, double now) {
    count_time(shares, now);
    depart_if_done(shares, leave_line(shares, turn));
}

void server_shares_hasten(server_shares *shares, server_turn *turn, const char *name, double now) {
    server_party *other = find(&shares->present, name);
    size_t ahead = 0;
    for (const server_turn *each = TAILQ_FIRST(&turn->party->line); each != turn;
         each = TAILQ_NEXT(each, links))
        ahead++;
    if (other == turn->party || ahead <= (other ? other->waiting : 0))
        return;
    count_time(shares, now);
    other = arrive(shares, name);
    if (!other)
        return;
    leave_line(shares, turn);
    enter_line(shares, other, turn);
}

static bool may_interrupt(const server_party *party, const server_service *beneath) {
    while (beneath && (beneath->party == party || beneath->party->served > party->served))
        beneath = beneath->beneath;
    return !beneath;
}

server_turn *server_shares_start(server_shares *shares, server_service *service, double now) {
    count_time(shares, now);
    server_party *least = NULL;
    server_party *each;
    TAILQ_FOREACH(each, &shares->present, links) {
        if (each->waiting && (!least || each->served < least->served))
            least = each;
    }
    if (!least || !may_interrupt(least, service->beneath))
        return NULL;
    /* Time that nobody else was waiting for is no debt. */
    shares->level = fmax(shares->level, least->served);
    server_turn *turn = TAILQ_FIRST(&least->line);
    service->party = leave_line(shares, turn);
    least->started++;
    least->running++;
    if (service->beneath)
        service->beneath->party->running--;
    return turn;
}

void server_shares_stop(server_shares *shares, const server_service *service, double now) {
    count_time(shares, now);
    if (service->beneath)
        service->beneath->party->running++;
    service->party->running--;
    service->party->started--;
    depart_if_done(shares, service->party);
}

size_t server_shares_waiting(const server_shares *shares, const char *name) {
    const server_party *party = find(&shares->present, name);
    return party ? party->waiting : 0;
}

server_party *server_shares_find_greedier(const server_shares *shares, const char *name) {
    server_party *most = NULL;
    server_party *each;
    TAILQ_FOREACH(each, &shares->present, links) {
        if (each->waiting && places(each) > places(most))
            most = each;
    }
    return places(most) > places(find(&shares->present, name)) + 1 ? most : NULL;
}
