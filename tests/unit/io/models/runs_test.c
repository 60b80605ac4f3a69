#include <stdio.h>
#include <stdlib.h>

#include "loading.h"

enum { TRIANGLES = 7000, ODD = 997 };

/* Vertex i. Quarters are exact, and the lines change length as they go. */
static fr_vec3 position(int i) {
    return (fr_vec3){i / 4.0, -(i % 5), i % 3 * 0.25};
}

/* A strip whose lines are plain, but for a few. Face number `bad` gets an index past the end. */
static io_bytes strip(bool ply, const char *line_end, int bad) {
    char *text;
    size_t size;
    FILE *file = open_memstream(&text, &size);
    if (ply)
        fprintf(
            file,
            "ply\nformat ascii 1.0\nelement vertex %d\nproperty float x\nproperty float y\nproperty float z\n"
            "property float quality\nelement face %d\nproperty list uchar int vertex_indices\nend_header\n",
            TRIANGLES + 2, TRIANGLES);
    /* With four values, a row of faces would pass for one of vertices. */
    for (int i = 0; i < TRIANGLES + 2; i++)
        fprintf(file, "%s%g%s%e %g%s%s", ply ? "" : "v ", position(i).x, i == 5000 ? "\t" : " ", position(i).y,
                position(i).z, ply ? " 1" : "", line_end);
    for (int i = 0, first = !ply; i < TRIANGLES; i++)
        fprintf(file, "%c %d %s%d %d%s", ply ? '3' : 'f', first + i, i % ODD ? "" : "+", first + i + 1,
                first + (i == bad ? TRIANGLES : i) + 2, line_end);
    fclose(file);
    io_bytes kept = text_of("%s", text);
    free(text);
    return kept;
}

Test(runs, long_ones_keep_every_row_and_its_number) {
    for (int form = 0; form < 4; form++) {
        const io_model *model = load(strip(form & 1, form & 2 ? " \r\n" : "\n", -1));
        expect_warning(NULL);
        cr_assert_eq(model->triangles, TRIANGLES);
        for (int i = 0; i < TRIANGLES; i += 3)
            for (int corner = 0; corner < 3; corner++)
                TEST_CLOSE(drawn(model, (uint32_t)i).corners[corner].position, 0, position(i + corner));
    }
}

Test(runs, a_fault_deep_in_one_is_reported_at_its_line) {
    expect_refusal(strip(false, "\n", 4500), IO_UNREADABLE, TRIANGLES + 2 + 4501, "7003 is out of range");
    expect_refusal(strip(true, "\n", 4500), IO_UNREADABLE, 10 + TRIANGLES + 2 + 4501, "7002 is out of range");
}

Test(runs, survive_every_fault_of_memory_or_time) {
    check_faults(strip(false, "\n", -1));
}
