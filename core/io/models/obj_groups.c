#include "io/models/obj_groups.h"

#include "io/models/parts.h"

enum { FACES, LINES, POINTS, KINDS };

typedef struct io_obj_mark {
    struct io_obj_mark *next;
    uint32_t before[KINDS]; /* how many of each came earlier */
    uint32_t part;
} mark;

void io_obj_name_object(io_obj_groups *groups, io_bytes name) {
    if (name.size != groups->object.size ||
        (name.size && memcmp(name.data, groups->object.data, name.size) != 0))
        groups->parts = (io_map){0};
    groups->object = name;
    io_obj_name_group(groups, (io_bytes){0});
}

void io_obj_name_group(io_obj_groups *groups, io_bytes name) {
    groups->group = name;
    groups->settled = false;
}

bool io_obj_settle_group(io_obj_groups *groups, const io_mesh_builder *builder) {
    if (groups->settled)
        return true;
    io_reader *reader = builder->reader;
    io_bytes name = groups->group.size    ? groups->group
                    : groups->object.size ? groups->object
                                          : io_bytes_of("default");
    mark *added = io_reader_alloc(reader, 1, sizeof *added);
    void **first_use =
        added ? io_map_slot(&groups->parts, &reader->scratch, &reader->context->job, name) : NULL;
    if (!first_use)
        return false;
    *added = (mark){.before = {builder->face_count, builder->line_count, builder->point_count}};
    *(groups->first ? &groups->last->next : &groups->first) = added;
    groups->last = added;
    groups->settled = true;
    if (*first_use) {
        added->part = ((const mark *)*first_use)->part;
        return true;
    }
    *first_use = added;
    return io_reader_add_part(reader, name, &added->part);
}

/* Lines are numbered after all faces, and points after all lines. */
bool io_obj_apply_groups(const io_obj_groups *groups, const io_mesh_builder *builder) {
    const uint32_t counts[KINDS] = {builder->face_count, builder->line_count, builder->point_count};
    fr_buffer runs = {0};
    bool ok = true;
    for (uint32_t kind = 0, start = 0; kind < KINDS; start += counts[kind++])
        for (const mark *each = groups->first; ok && each && each->before[kind] < counts[kind];
             each = each->next)
            ok = io_mark_part(builder->reader, &runs, start + each->before[kind], each->part);
    ok = ok && io_apply_parts(builder->reader, &runs, 0);
    fr_free(runs.data);
    return ok;
}
