/* The atlas is drawn unfiltered, as mipmaps would mix patches that have nothing to do with one another. The
 * layers' own filters are baked in instead, at several texels for each of theirs where there is room. */
#include "io/models/3mf/atlas.h"

#include <math.h>

#include "io/models/3mf/bake.h"
#include "io/prepare.h"
#include "math/vec.h"

enum {
    MAX_PATCH_SIDE = 4096,
    GRADIENT_TEXELS = 8,    /* along a side of a patch with no texture to go by */
    AMPLE_TEXELS = 1 << 20, /* oversampling stops here */
    MAX_OVERSAMPLING = 81,  /* a power of 3: an odd one has a texel at the centre of each of the layer's */
    MAX_TEXELS = 1 << 23,   /* of one atlas, unless its triangles need more for a texel each */
    HEIGHT_CLASSES = 32
};

typedef struct patch {
    io_3mf_group *group;
    uint32_t entries[3];
    uint32_t first_uv;
    fr_vec2 corners[3]; /* on a grid that is fine enough for every layer */
    int x, y;
} patch;

static fr_vec2 in_texels(const io_3mf_layer *layer, fr_vec2 uv) {
    return (fr_vec2){uv.x * layer->texture->image.width, uv.y * layer->texture->image.height};
}

static double area_of(const fr_vec2 corners[3]) {
    fr_vec2 a = fr_sub2(corners[1], corners[0]);
    fr_vec2 b = fr_sub2(corners[2], corners[0]);
    return a.x * b.y - a.y * b.x;
}

/* The triangle among the texels of the layer that gives it most. */
static void follow_finest_layer(const io_3mf_stack *stack, fr_vec2 corners[3]) {
    memcpy(corners, (const fr_vec2[]){{0, 0}, {GRADIENT_TEXELS, 0}, {0, GRADIENT_TEXELS}}, sizeof(fr_vec2[3]));
    double most = 0.25;
    for (const io_3mf_layer *layer = stack->layers; layer < stack->layers + stack->count; layer++) {
        if (!layer->texture)
            continue;
        const fr_vec2 own[] = {in_texels(layer, layer->uvs[0]), in_texels(layer, layer->uvs[1]),
                               in_texels(layer, layer->uvs[2])};
        if (fabs(area_of(own)) > most && fabs(own[0].x) + fabs(own[0].y) < 1e9) {
            most = fabs(area_of(own));
            memcpy(corners, own, sizeof own);
        }
    }
}

/* How many of a layer's texels a step of the barycentric weights passes. */
static double texels_passed(const io_3mf_layer *layer, fr_vec2 step) {
    fr_vec2 moved = in_texels(layer, fr_sub2(io_3mf_interpolate(layer->uvs, step), layer->uvs[0]));
    return FR_MAX(fabs(moved.x), fabs(moved.y));
}

static double box_area(const fr_vec2 c[3]) {
    return (FR_MAX(c[0].x, FR_MAX(c[1].x, c[2].x)) - FR_MIN(c[0].x, FR_MIN(c[1].x, c[2].x))) *
           (FR_MAX(c[0].y, FR_MAX(c[1].y, c[2].y)) - FR_MIN(c[0].y, FR_MIN(c[1].y, c[2].y)));
}

/* A sliver that lies aslant fills little of its box. If a grid along its two shorter edges is much smaller,
 * that is worth more than meeting the layer's texels exactly. */
static void follow_edges_if_smaller(const io_3mf_stack *stack, fr_vec2 corners[3]) {
    static const fr_vec2 edges[] = {{-1, 1}, {0, 1}, {1, 0}}; /* opposite each corner */
    double lengths[] = {1, 1, 1};
    int apex = 0;
    for (int i = 0; i < 3; i++) {
        for (const io_3mf_layer *layer = stack->layers; layer < stack->layers + stack->count; layer++)
            lengths[i] = FR_MAX(lengths[i], layer->texture ? texels_passed(layer, edges[i]) : GRADIENT_TEXELS);
        apex = lengths[i] > lengths[apex] ? i : apex;
    }
    int next = (apex + 1) % 3;
    int last = (apex + 2) % 3;
    if (2 * lengths[next] * lengths[last] >= box_area(corners))
        return;
    corners[apex] = (fr_vec2){0, 0};
    corners[next] = (fr_vec2){lengths[last], 0};
    corners[last] = (fr_vec2){0, lengths[next]};
}

/* Another layer may be finer along one axis, which is then divided further. */
static void choose_grid(const io_3mf_stack *stack, fr_vec2 corners[3]) {
    follow_finest_layer(stack, corners);
    fr_vec2 a = fr_sub2(corners[1], corners[0]);
    fr_vec2 b = fr_sub2(corners[2], corners[0]);
    double area = area_of(corners);
    fr_vec2 finer = {1, 1};
    for (const io_3mf_layer *layer = stack->layers; layer < stack->layers + stack->count; layer++)
        if (layer->texture) {
            finer.x = FR_MAX(finer.x, ceil(texels_passed(layer, (fr_vec2){b.y / area, -a.y / area}) - 0.01));
            finer.y = FR_MAX(finer.y, ceil(texels_passed(layer, (fr_vec2){-b.x / area, a.x / area}) - 0.01));
        }
    for (int i = 0; i < 3; i++)
        corners[i] = (fr_vec2){corners[i].x * finer.x, corners[i].y * finer.y};
    follow_edges_if_smaller(stack, corners);
}

io_builder_part *io_3mf_add_patch(io_3mf_atlas *atlas, const io_3mf_groups *groups, io_3mf_group *group,
                                  const uint32_t entries[3], io_corner corners[3]) {
    io_mesh_builder *builder = groups->builder;
    patch added = {
        group, {entries[0], entries[1], entries[2]}, .first_uv = (uint32_t)io_builder_rows(builder, IO_UV)};
    choose_grid(io_3mf_stack_at(groups, group, entries), added.corners);
    for (uint32_t i = 0; i < 3; i++) {
        corners[i].rows[IO_UV] = added.first_uv + i;
        if (!io_builder_add_uv(builder, 0, 0))
            return NULL;
    }
    if (!fr_buffer_append(&atlas->patches, &builder->reader->context->job, &added, sizeof added))
        return NULL;
    return atlas->part ? atlas->part : (atlas->part = io_builder_add_part(builder));
}

/* Moves three coordinates to a span of whole texels, and returns its length. A texel of margin on each side
 * takes the rounding of UVs. */
static int fit_span(double *const at[3], double scale, bool *reduced) {
    double low = FR_MIN(*at[0], FR_MIN(*at[1], *at[2]));
    double length = FR_MAX(*at[0], FR_MAX(*at[1], *at[2])) - low;
    scale = FR_MIN(scale, MAX_PATCH_SIDE / length);
    *reduced |= scale < 1;
    double start = 1 + (low * scale - floor(low * scale));
    for (int i = 0; i < 3; i++)
        *at[i] = start + (*at[i] - low) * scale;
    return (int)ceil(start + length * scale) + 1;
}

static io_3mf_region region_of(const patch *p, double scale, bool *reduced) {
    io_3mf_region region = {.x = p->x, .y = p->y, .corners = {p->corners[0], p->corners[1], p->corners[2]}};
    fr_vec2 *c = region.corners;
    region.width = fit_span((double *const[]){&c[0].x, &c[1].x, &c[2].x}, scale, reduced);
    region.height = fit_span((double *const[]){&c[0].y, &c[1].y, &c[2].y}, scale, reduced);
    return region;
}

/* Patches of about the same height share shelves, which wastes at most a third of each. */
static int shelf_class(int height, int *shelf_height) {
    int class = 0;
    for (*shelf_height = 4; *shelf_height < height; class ++)
        *shelf_height += *shelf_height / 2;
    return class;
}

typedef struct layout {
    double scale; /* texels for each step of the patches' grids */
    int width;
    double height;
    bool reduced; /* a patch is coarser than its layers */
} layout;

static bool lay_out(fr_job *job, patch *patches, size_t count, double scale, layout *out) {
    *out = (layout){.scale = scale};
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        io_3mf_region region = region_of(&patches[i], scale, &out->reduced);
        area += (double)region.width * region.height;
        out->width = FR_MAX(out->width, region.width);
    }
    out->width = (int)fr_clamp(sqrt(area), out->width, FR_MAX_SIDE);
    struct {
        int used, y;
    } shelves[HEIGHT_CLASSES] = {0};
    for (size_t i = 0; i < count; i++) {
        io_3mf_region region = region_of(&patches[i], scale, &out->reduced);
        int height;
        int class = shelf_class(region.height, &height);
        if (!shelves[class].used || shelves[class].used + region.width > out->width) {
            shelves[class].used = 0;
            shelves[class].y = (int)FR_MIN(out->height, FR_MAX_SIDE);
            out->height += height;
        }
        patches[i].x = shelves[class].used;
        patches[i].y = shelves[class].y;
        shelves[class].used += region.width;
        if (!fr_job_check_at(job, i))
            return false;
    }
    return true;
}

/* The finest layout that fits. Half of the allowance is left for later meshes, and oversampling takes less. */
static bool choose_layout(io_context *context, patch *patches, size_t count, double allowance, layout *out) {
    double scale = MAX_OVERSAMPLING;
    for (int tries = 0; tries < 64; tries++) {
        if (!lay_out(&context->job, patches, count, scale, out))
            return false;
        double least = 64.0 * (double)count; /* enough for patches that are all margin */
        double most =
            scale > 1 ? FR_MIN(AMPLE_TEXELS, allowance / 16) : FR_MAX(FR_MIN(MAX_TEXELS, allowance / 2), least);
        if (out->height <= FR_MAX_SIDE && out->width * out->height <= most)
            return true;
        scale = scale > 1 ? scale / 3 : scale * 0.75;
    }
    if (out->height <= FR_MAX_SIDE)
        return true;
    return io_fail(context, FR_LIMIT_EXCEEDED,
                   "3MF: too many triangles have layers; flatten them into one texture");
}

static bool bake_patches(const io_3mf_atlas *atlas, const io_3mf_groups *groups, layout *plan,
                         const fr_image *image) {
    const patch *patches = atlas->patches.data;
    bool translucent = false;
    memset(image->pixels, 255, 4 * (size_t)image->width * (size_t)image->height);
    for (size_t i = 0; i < atlas->patches.size / sizeof *patches; i++) {
        io_3mf_region region = region_of(&patches[i], plan->scale, &plan->reduced);
        const io_3mf_stack *stack = io_3mf_stack_at(groups, patches[i].group, patches[i].entries);
        if (!io_3mf_bake(&groups->builder->reader->context->job, stack, &region, image, &translucent))
            return false;
        float *uv = (float *)groups->builder->pools[IO_UV].data + 2 * (size_t)patches[i].first_uv;
        for (int corner = 0; corner < 3; corner++) {
            *uv++ = (float)((region.x + region.corners[corner].x) / image->width);
            *uv++ = (float)((region.y + region.corners[corner].y) / image->height);
        }
    }
    atlas->part->material.alpha_mode = translucent ? FR_ALPHA_BLEND : FR_ALPHA_OPAQUE;
    return true;
}

bool io_3mf_bake_atlas(io_3mf_atlas *atlas, const io_3mf_groups *groups, double *allowance) {
    io_context *context = groups->builder->reader->context;
    layout plan;
    if (!atlas->part)
        return true;
    if (!choose_layout(context, atlas->patches.data, atlas->patches.size / sizeof(patch), *allowance, &plan))
        return false;
    if (plan.reduced)
        io_warn(context, "3MF: layered textures were drawn with less detail; flatten them into one to keep it");
    *allowance -= plan.width * plan.height;
    fr_image image = {plan.width, (int)plan.height,
                      fr_alloc(&context->job, (size_t)(plan.width * plan.height), 4)};
    bool ok = image.pixels && bake_patches(atlas, groups, &plan, &image);
    const fr_texture *texture = ok ? io_texture_create(context, &image, FR_TEXTURE_COLOR) : NULL;
    fr_free(image.pixels);
    atlas->part->material.maps[FR_SLOT_COLOR] = (fr_map){.texture = texture, .filter = FR_FILTER_NEAREST};
    atlas->part = NULL;
    atlas->patches.size = 0;
    return texture != NULL;
}
