/* frustad: the render server. */
#include <stdlib.h>

#include "loop.h"
#include "sockets.h"

enum { EXIT_USAGE = 2 };

static int report(const fr_job *job, int status) {
    fprintf(stderr, "frustad: %s\n", job->error.message);
    return status;
}

int main(int count, char **arguments) {
    fr_job job = {0};
    server_settings settings;
    if (!server_settings_read(&settings, &job, count, arguments))
        return report(&job, EXIT_USAGE);
    bool succeeded = true;
    if (settings.help)
        server_settings_help(stdout);
    else if (settings.version)
        puts("frustad " FR_VERSION);
    else if (settings.health_check)
        succeeded = server_probe(&job, settings.host, (unsigned)settings.port);
    else
        succeeded = server_run(&job, &settings);
    return succeeded ? EXIT_SUCCESS : report(&job, EXIT_FAILURE);
}
