/* A player is a process that draws one stage whenever it is asked, so that several can take short turns. The
 * other end is players.py. It is started as
 *
 *     PROGRAM SUBJECT WIDTH HEIGHT SAMPLES [ARGUMENT...]
 *
 * and prints a line with its name, or ends at once if it cannot play. Then it answers each line with one:
 *
 *     turn POSE SECONDS    the median milliseconds of a frame, and the least that one took of the process's CPU
 *     show POSE PATH       nothing, once that pose's result is in the file */
#ifndef BENCH_PLAYER_H
#define BENCH_PLAYER_H

#include "bench/support/stage.h"

enum { BENCH_DEGREES_APART = 4, BENCH_PLAYER_ARGUMENTS = 5 };

typedef struct bench_player {
    const char *name;
    void (*draw)(void *user, int pose);
    io_bytes (*result)(void *user); /* of the last draw */
    void *user;
} bench_player;

/* Ends the process if the stage's file is not there. */
bench_stage *bench_player_stage(int argc, char **argv, bench_library library);

/* A pose's camera. It is framed anew each time, except on an instanced stage, which is about what moves. */
fr_view bench_player_view(bench_stage *stage, int pose);

/* Until the input ends. */
void bench_play(const bench_player *player);

int bench_integer(const char *text);

#endif
