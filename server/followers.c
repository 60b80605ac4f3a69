#include "followers.h"

#include "server.h"
#include "work.h"

static server_exchange *find_leader(const server_followers *followers, const api_tag *question) {
    server_exchange *each = LIST_FIRST(&followers->leaders);
    while (each && memcmp(&each->question, question, sizeof *question) != 0)
        each = LIST_NEXT(each, leaders);
    return each;
}

bool server_follow_or_queue(server_exchange *exchange) {
    server_state *server = exchange->server;
    server_followers *followers = &server->followers;
    bool shareable = api_identify_preview(exchange->call, &exchange->question);
    server_exchange *leader = shareable ? find_leader(followers, &exchange->question) : NULL;
    /* A connection that waits for the server never gives way to a new one, so these may not have them all. */
    if (leader && followers->waiting < server->clients.limit / 2) {
        server_suspend(exchange);
        exchange->next_follower = leader->followers;
        leader->followers = exchange;
        followers->waiting++;
        server_queue_hasten(&server->queue, leader, exchange->party);
        return true;
    }
    if (!server_queue_has_room(&server->queue, exchange))
        return false;
    exchange->leads = shareable && !leader;
    if (exchange->leads)
        LIST_INSERT_HEAD(&followers->leaders, exchange, leaders);
    server_queue_submit(&server->queue, exchange, server_work);
    return true;
}

/* The body stays where it is. The stages' times stay with the leader, so that the metrics count one render. */
static void borrow_response(server_exchange *follower, server_exchange *leader) {
    api_call *call = follower->call;
    call->response = leader->call->response;
    memset(call->response.seconds, 0, sizeof call->response.seconds);
    call->context.warnings = leader->call->context.warnings;
    call->context.job.error = leader->call->context.job.error;
    follower->queue_seconds = fr_now() - follower->queued;
    follower->lender = leader;
    leader->borrowers++;
    follower->server->followers.answered++;
}

void server_release_followers(server_exchange *leader) {
    if (!leader->leads)
        return;
    leader->leads = false;
    LIST_REMOVE(leader, leaders);
    bool holds_for_all = leader->had_turn && leader->call->response.status != MHD_HTTP_GATEWAY_TIMEOUT;
    for (server_exchange *each = leader->followers, *next; each; each = next) {
        next = each->next_follower;
        leader->server->followers.waiting--;
        if (holds_for_all)
            borrow_response(each, leader);
        else if (each->client->gone)
            api_refuse(each->call, FR_DEADLINE_EXCEEDED, "the work was cancelled");
        else if (server_follow_or_queue(each))
            continue;
        server_resume(each);
    }
}
