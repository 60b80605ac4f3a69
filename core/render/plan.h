/* Everything that is fixed for one frame before any cluster is looked at. The stages only read it.
 *
 * Raster space is homogeneous, (X, Y, K, W). X/W and Y/W are subpixels from the centre of the scissor's
 * top-left pixel. K/W is the inverse depth: positive, greater toward the camera, and linear across the screen.
 * In perspective it is 1/distance, whose precision as a float does not depend on the near plane. */
#ifndef FR_RENDER_PLAN_H
#define FR_RENDER_PLAN_H

#include "base/arena.h"
#include "look/setting.h"
#include "mesh/mesh.h"
#include "render/lens_pass.h"
#include "scene/snapshot.h"

enum {
    FR_SUBPIXEL_BITS = 8,
    FR_SUBPIXELS = 1 << FR_SUBPIXEL_BITS,
    FR_MAX_SAMPLES = 16,
    /* Pixels around the scissor in which nothing needs clipping. With the largest frame and tile, an edge
     * function changes by less than 2^30 across a tile. */
    FR_GUARD_BAND = 1024,
    FR_MAX_TILE_WIDTH = 128,
    FR_MAX_TILE_HEIGHT = 64,
    FR_BLENDED_SAMPLES_PER_TILE = 16384 /* about as many as suit the second-level cache */
};

/* Inverse depth is kept within these. */
#define FR_LEAST_INVERSE_DEPTH 1e-15F
#define FR_MOST_INVERSE_DEPTH 1e15F

/* Two faces may be one surface if their inverse depths differ by less than this share of the greater, or in a
 * parallel view, of the scene's depth. Rounding reaches that only on a face that is seen edge-on. */
#define FR_TIE_WINDOW 0x1p-11F

/* The near and far planes come first, then the guard band's four, then the scene's. */
enum {
    FR_FIRST_SCENE_PLANE = 6,
    FR_MAX_PLANES = FR_FIRST_SCENE_PLANE + FR_MAX_CLIP_PLANES,
    FR_GUARD_PLANE_BITS = 0xf << 2
};

/* From the pixel's centre, in subpixels. */
typedef struct fr_sample {
    int x, y;
} fr_sample;

/* A vector that varies across the screen: at + x * per_x + y * per_y, in subpixels. */
typedef struct fr_plane_equation {
    fr_vec3 at, per_x, per_y;
} fr_plane_equation;

/* A light in view space. */
typedef struct fr_view_light {
    fr_light_type type;
    float color[3];    /* times the intensity */
    float position[3]; /* point and spot */
    float backward[3]; /* directional and spot: unit, against the light's travel */
    float cone_scale,
        cone_offset; /* spot: take the cosine off the axis to 0 at the outer angle, 1 at the inner */
} fr_view_light;

typedef struct fr_lighting {
    const fr_view_light *lights;
    size_t count;
    float ambient[3];
    bool has_ambient; /* by ambient light or by the default rig */
    bool default_rig; /* adds a room for surfaces to reflect */
    bool positional;  /* a light needs the surface's position */
} fr_lighting;

/* One set of primitives of one instance. */
typedef struct fr_draw {
    const fr_mesh *mesh;
    const fr_primitive_set *set;
    const fr_appearance *material;
    uint32_t first_id; /* primitives are numbered from 1 through all the draws, in the order of submission */
    uint32_t object_id;
    const fr_placed *instance;
    const struct fr_labeling *labeling; /* only for the outputs that need it */

    fr_mat4 view_from_local;
    float raster_from_local[4][4];
    /* To view space, at any scale, and times the sign of a front face's area on the screen. */
    float normal_from_local[3][3], tangent_from_local[3][3];
    fr_vec4 eye;             /* local and homogeneous */
    unsigned crossed_planes; /* a bit for each plane that the mesh's box is not wholly inside */

    int first_sample, end_sample; /* the tile's layers that it is drawn into */
    int front_sign;               /* of a front face's area on the screen, or 0 to draw both sides */
    float pen;                    /* half a line's width or a point's size, in subpixels */
    float inverse_depth_gain, inverse_depth_offset; /* bring a line or a point forward */
    float slope_bias;                               /* the plan's, or 0 for a line, a point or the AOVs */

    fr_color color;
    fr_alpha_mode alpha_mode;
    float alpha_cutoff;
    bool lit;
    bool plain;       /* `color` alone, without vertex colours or maps */
    bool solid_glass; /* blended for its transmission alone, so its alpha is still opaque or a mask */
    bool stepped;     /* a classic line or point */
} fr_draw;

struct tile;

/* How a look turns tiles into colours, in place of the plain way. */
typedef struct fr_resolver {
    const fr_setting *setting;
    /* Compiled for the job's instruction set. `rect` is in the frame, and holds the background already. A run
     * of empty tiles comes as one wide `rect`, whose tile has no keys. */
    bool (*resolve)(struct tile *t, fr_rect rect);
    void *state;
    /* For a shadow map, whose target names a depth array and no other. Only what blocks light is drawn, from
     * both sides, and `resolve` stands in for the AOVs. */
    bool casters;
    float caster_point_size; /* pixels */
} fr_resolver;

typedef struct fr_plan {
    const fr_target *frame;
    fr_draw_options options;
    const fr_resolver *resolver; /* NULL for the plain look */
    const fr_lens_pass *lens;    /* NULL for a pinhole */
    fr_rect viewport;
    fr_rect scissor; /* the viewport's part of the frame */
    int tile_width, tile_height, tiles_across, tile_count;

    /* A tile has a layer for each sample. The colour's come first; the other outputs are read from the centre
     * sample, which is the colour's own only where the two would hold the same. */
    fr_sample samples[FR_MAX_SAMPLES + 1];
    int sample_count, color_samples;
    int sample_reach; /* subpixels from a pixel's centre, in x and in y, within which its samples lie */
    /* All samples lie on a square lattice, whose lines are 2^lattice_bits subpixels apart. One is at
     * `lattice_offset`. */
    int lattice_bits, lattice_offset;
    int aov_sample; /* -1 when only the colour is wanted */
    /* Subpixels by which every surface steps back along its slope in the colour, from under the scene's edges.
     */
    float slope_bias;

    fr_mat4 view_from_world, world_from_view, clip_from_view, raster_from_view;
    bool perspective;
    float least_tie_window; /* in inverse depth */
    int front_sign;         /* of the screen area of a triangle that faces the camera */
    /* A pixel sees the view points origin + t * direction, where t is `unit_of_t` times the dot product with
     * `t_of_point`. The unit is a power of two that suits a float to the scene's size. */
    fr_plane_equation ray_origin, ray_direction;
    fr_vec4 t_of_point;
    double unit_of_t;
    float camera_from_pixel[3][3]; /* takes (x, y, 1) to a vector toward the camera, of about unit length */
    fr_vec4 planes[FR_MAX_PLANES]; /* in view space */
    size_t plane_count;
    float guard_min[2], guard_max[2]; /* subpixels */

    fr_lighting lighting;
    const fr_draw *const *draws;
    size_t draw_count;
    const uint32_t *first_ids, *first_clusters; /* the draws', side by side for searching */
    bool has_faces;                             /* else nothing can coincide */
    bool has_blending;
    uint32_t cluster_count;
} fr_plan;

/* Whether a material's faces are blended in the colours, whatever their alpha. */
static inline bool fr_shows_glass(const fr_plan *plan, const fr_appearance *material) {
    return plan->resolver && plan->resolver->setting->look != FR_LOOK_PLAIN && fr_transmits(material);
}

/* Fills in all but the lighting and the draws. The scissor may come out empty, with no tiles. */
bool fr_plan_view(fr_job *job, fr_plan *plan, const fr_snapshot *scene, const fr_view *view,
                  const fr_draw_options *options, const fr_resolver *resolver, fr_lens_pass *lens,
                  const fr_target *frame);

/* Before binning: makes the tiles smaller if one would hold more samples of blended surfaces than suit the
 * cache. `covered` is about how many pixels those cover, counting each layer. */
void fr_plan_for_blending(fr_plan *plan, uint64_t covered);

/* The viewport's part of the frame, which may be empty. */
fr_rect fr_scissor_of(fr_rect viewport, const fr_target *frame);

/* Where the rays of a raster matrix meet, signed so that a triangle's plane gives its screen area's sign. */
fr_vec4 fr_center_of_projection(const fr_mat4 *raster);

#endif
