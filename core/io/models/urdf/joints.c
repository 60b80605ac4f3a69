#include "io/models/urdf/joints.h"

#include <math.h>

#include "math/mat4.h"

enum { MAX_FREEDOMS = 6, MAX_MIMICS = 64 };

/* One way in which a joint moves. A joint that has several is a chain of them, each with a value. */
typedef struct freedom {
    const char *suffix; /* after the joint's name */
    bool slides;
    fr_vec3 axis;
} freedom;

/* A joint, in the list of those that hang from one link. */
typedef struct hinge {
    struct hinge *sibling;
    const io_urdf_joint *joint;
    size_t child;
    freedom freedoms[MAX_FREEDOMS];
    size_t freedom_count;
    fr_joint drive; /* of its first freedom, but for the node and the motion */
} hinge;

typedef struct rigger {
    io_reader *reader;
    const io_urdf *robot;
    hinge *hinges; /* in the file's order */
    io_map by_name;
    hinge **children; /* for each link, and then for the world */
    const hinge **parents;
    fr_rig *rig;
    fr_rig_node *nodes;
    fr_joint *motions;
} rigger;

#define refuse(r, joint, format, ...)                                                                          \
    io_fail_at_line((r)->reader->context, IO_UNREADABLE, (joint)->line, "URDF: the joint \"%.80s\" " format,   \
                    (joint)->name, __VA_ARGS__)

/* With an axis of z, a planar joint slides along x and y. */
static size_t list_freedoms(io_urdf_joint_type type, fr_vec3 axis, freedom *list) {
    static const freedom floating[] = {{"/x", true, {1, 0, 0}},      {"/y", true, {0, 1, 0}},
                                       {"/z", true, {0, 0, 1}},      {"/yaw", false, {0, 0, 1}},
                                       {"/pitch", false, {0, 1, 0}}, {"/roll", false, {1, 0, 0}}};
    if (type == IO_URDF_FLOATING) {
        memcpy(list, floating, sizeof floating);
        return FR_COUNT(floating);
    }
    if (type != IO_URDF_PLANAR) {
        list[0] = (freedom){"", type == IO_URDF_PRISMATIC, axis};
        return type != IO_URDF_FIXED;
    }
    fr_vec3 toward = floating[fabs(axis.x) > 0.9].axis;
    fr_vec3 x = fr_unit(fr_sub(toward, fr_scale(axis, fr_dot(toward, axis))));
    list[0] = (freedom){"/x", true, x};
    list[1] = (freedom){"/y", true, fr_cross(axis, x)};
    list[2] = (freedom){"/theta", false, axis};
    return 3;
}

/* A parent named "world" need not be declared. */
static bool find_link(const rigger *r, const io_urdf_joint *joint, bool is_parent, size_t *index) {
    const char *name = is_parent ? joint->parent : joint->child;
    if (!name)
        return refuse(r, joint, "has no <%s>; add it", is_parent ? "parent" : "child");
    const io_urdf_link *link = io_map_find(&r->robot->links_by_name, io_bytes_of(name));
    *index = link ? link->index : r->robot->link_count;
    return link || (is_parent && strcmp(name, "world") == 0) ||
           refuse(r, joint, "names the link \"%.80s\", which does not exist", name);
}

static bool hang(rigger *r, const io_urdf_joint *joint, hinge *added) {
    size_t parent;
    void **slot =
        io_map_slot(&r->by_name, &r->reader->scratch, &r->reader->context->job, io_bytes_of(joint->name));
    if (!slot || !find_link(r, joint, true, &parent) || !find_link(r, joint, false, &added->child))
        return false;
    if (*slot)
        return refuse(r, joint, "%s", "is there twice; rename one");
    if (r->parents[added->child])
        return refuse(r, joint, "gives the link \"%.80s\" a second parent; a robot must be a tree",
                      joint->child);
    fr_vec3 axis = fr_unit(joint->axis);
    if (joint->type != IO_URDF_FLOATING && !(fr_dot(axis, axis) > 0.5))
        return refuse(r, joint, "%s", "has an axis of no length; give it a direction");
    added->joint = joint;
    added->sibling = r->children[parent];
    added->freedom_count = list_freedoms(joint->type, axis, added->freedoms);
    added->drive = (fr_joint){.value = (uint32_t)r->rig->value_count, .multiplier = 1};
    r->rig->value_count += joint->mimic && added->freedom_count == 1 ? 0 : added->freedom_count;
    r->rig->joint_count += added->freedom_count;
    r->parents[added->child] = r->children[parent] = *slot = added;
    return true;
}

static bool mimics(const hinge *each) {
    return each->joint->mimic && each->freedom_count == 1;
}

static bool find_leader(const rigger *r, hinge *follower) {
    fr_joint *drive = &follower->drive;
    const hinge *leader = follower;
    for (int steps = 0; mimics(leader); steps++) {
        const io_urdf_joint *joint = leader->joint;
        drive->offset += drive->multiplier * joint->offset;
        drive->multiplier *= joint->multiplier;
        leader = io_map_find(&r->by_name, io_bytes_of(joint->mimic));
        if (!leader || leader->freedom_count > 1 || steps == MAX_MIMICS)
            return refuse(r, joint, "mimics \"%.80s\", which %s", joint->mimic,
                          !leader               ? "does not exist"
                          : steps == MAX_MIMICS ? "leads back to it"
                                                : "has several values");
    }
    drive->value = leader->drive.value;
    if (leader->freedom_count == 0) { /* as when a gripper's one driven joint has been fixed */
        r->rig->joint_count -= follower->freedom_count;
        follower->freedom_count = 0;
    }
    return true;
}

static bool name_values(rigger *r) {
    io_context *context = r->reader->context;
    const char **names = io_alloc(context, r->rig->value_count, sizeof *names);
    r->rig->value_names = names;
    if (!names || !(r->rig->rest_values = io_zeroed(context, r->rig->value_count, sizeof(double))))
        return false;
    for (const hinge *each = r->hinges; each < r->hinges + r->robot->joint_count; each++)
        for (size_t i = 0; !mimics(each) && i < each->freedom_count; i++)
            if (!(*names++ = io_printf(context, "%s%s", each->joint->name, each->freedoms[i].suffix)))
                return false;
    return true;
}

static uint32_t add_node(rigger *r, uint32_t parent, fr_mat4 parent_from_node) {
    r->nodes[r->rig->node_count] = (fr_rig_node){parent, .parent_from_node = parent_from_node};
    return (uint32_t)r->rig->node_count++;
}

/* Returns the child's node. */
static uint32_t add_hinge(rigger *r, const hinge *each, uint32_t parent) {
    uint32_t node = add_node(r, parent, each->joint->origin);
    for (uint32_t i = 0; i < each->freedom_count; i++) {
        node = i == 0 ? node : add_node(r, node, fr_mat4_identity());
        *r->motions++ = (fr_joint){node,
                                   each->freedoms[i].slides,
                                   each->freedoms[i].axis,
                                   each->drive.value + i,
                                   each->drive.multiplier,
                                   each->drive.offset};
    }
    return node;
}

/* Breadth first, so that parents come before their children. Links without a parent are all at node 0. */
static bool add_nodes(rigger *r, uint32_t *link_nodes) {
    size_t links = r->robot->link_count, count = 0;
    size_t *queue = io_reader_alloc(r->reader, links + 1, sizeof *queue);
    if (!queue)
        return false;
    add_node(r, FR_NO_PARENT, fr_mat4_identity());
    for (size_t link = 0; link <= links; link++)
        if (link == links || !r->parents[link])
            queue[count++] = link;
    for (size_t done = 0; done < count; done++)
        for (const hinge *each = r->children[queue[done]]; each; each = each->sibling) {
            link_nodes[each->child] = add_hinge(r, each, queue[done] < links ? link_nodes[queue[done]] : 0);
            queue[count++] = each->child;
        }
    for (size_t link = 0; link < links; link++)
        if (r->parents[link] && !link_nodes[link])
            return refuse(r, r->parents[link]->joint, "%s",
                          "hangs from a cycle of links; a robot must be a tree");
    return true;
}

bool io_urdf_build_rig(io_reader *reader, const io_urdf *robot, uint32_t *link_nodes) {
    io_context *context = reader->context;
    rigger r = {reader,
                robot,
                io_reader_alloc(reader, robot->joint_count, sizeof(hinge)),
                .children = io_reader_alloc(reader, robot->link_count + 1, sizeof(hinge *)),
                .parents = io_reader_alloc(reader, robot->link_count, sizeof(const hinge *)),
                .rig = io_zeroed(context, 1, sizeof(fr_rig))};
    if (!r.hinges || !r.children || !r.parents || !r.rig ||
        !io_count(context, robot->link_count + robot->joint_count))
        return false;
    hinge *next = r.hinges;
    for (const io_urdf_joint *joint = robot->joints; joint; joint = joint->next)
        if (!fr_job_check(&context->job) || !hang(&r, joint, next++))
            return false;
    for (hinge *each = r.hinges; each < next; each++)
        if (mimics(each) && !(fr_job_check(&context->job) && find_leader(&r, each)))
            return false;
    r.rig->nodes = r.nodes = io_alloc(context, 1 + robot->joint_count + r.rig->joint_count, sizeof *r.nodes);
    r.rig->joints = r.motions = io_alloc(context, r.rig->joint_count, sizeof *r.motions);
    reader->model->rig = r.rig;
    return r.nodes && r.motions && name_values(&r) && add_nodes(&r, link_nodes);
}
