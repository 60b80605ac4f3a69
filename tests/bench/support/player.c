#include "bench/support/player.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bench/support/measure.h"

int bench_integer(const char *text) {
    return (int)strtol(text, NULL, 10);
}

bench_stage *bench_player_stage(int argc, char **argv, bench_library library) {
    if (argc < BENCH_PLAYER_ARGUMENTS)
        bench_fail("usage: %s SUBJECT WIDTH HEIGHT SAMPLES [ARGUMENT...]", argv[0]);
    bench_stage *stage = bench_stage_create(argv[1], bench_integer(argv[2]), bench_integer(argv[3]),
                                            bench_integer(argv[4]), library);
    if (!stage)
        exit(0);
    return stage;
}

fr_view bench_player_view(bench_stage *stage, int pose) {
    static fr_view kept[BENCH_POSES];
    if (!stage->options.instanced || !kept[pose].viewport.width)
        kept[pose] = bench_stage_view(stage, BENCH_DEGREES_APART * pose);
    return kept[pose];
}

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void take_turn(const bench_player *player, int pose, double seconds) {
    double times[BENCH_MAX_RUNS];
    double least = INFINITY;
    int runs = 0;
    for (double end = fr_now() + seconds; !runs || (runs < BENCH_MAX_RUNS && fr_now() < end); runs++) {
        double cpu = cpu_seconds();
        double start = fr_now();
        player->draw(player->user, pose);
        times[runs] = fr_now() - start;
        least = fmin(least, cpu_seconds() - cpu);
    }
    printf("%f %f", 1000 * bench_median(times, runs), 1000 * least);
}

static void show(const bench_player *player, int pose, const char *path) {
    player->draw(player->user, pose);
    io_bytes result = player->result(player->user);
    FILE *out = fopen(path, "wb");
    if (!out || fwrite(result.data, result.size, 1, out) != 1 || fclose(out) != 0)
        bench_fail("cannot write %s", path);
}

void bench_play(const bench_player *player) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts(player->name);
    for (char line[PATH_MAX]; fgets(line, sizeof line, stdin); putchar('\n')) {
        line[strcspn(line, "\n")] = 0;
        char *rest;
        int pose = (int)(strtoul(line + strcspn(line, " "), &rest, 10) % BENCH_POSES);
        if (strncmp(line, "turn", 4) == 0)
            take_turn(player, pose, strtod(rest, NULL));
        else
            show(player, pose, rest + strspn(rest, " "));
    }
}
