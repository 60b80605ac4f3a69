/* A request that has been read: its scene, its cameras, and what to send back. */
#ifndef API_DRAWING_PLAN_H
#define API_DRAWING_PLAN_H

#include "camera/resolve.h"
#include "drawing/motion.h"
#include "drawing/output_spec.h"
#include "scene/snapshot.h"

typedef struct api_background {
    bool given;
    uint8_t color[4];      /* sRGB and straight alpha */
    const fr_image *image; /* stretched, instead of the colour; or NULL */
} api_background;

typedef enum api_arrangement {
    API_ONE_VIEW_A_FRAME,
    API_VIEWS_IN_ORDER, /* all into one frame */
    API_SIDE_BY_SIDE,   /* the two eyes of one shot */
    API_ANAGLYPH        /* red from the left eye, green and blue from the right */
} api_arrangement;

/* A camera as the request gave it, and where its picture goes. */
typedef struct api_shot {
    fr_camera camera;
    fr_rect viewport;
    const fr_lens *lens; /* or NULL */
    /* For errors: the JSON pointers of the camera, and of the camera that gave it its projection. */
    const char *pointer, *projection_pointer;
} api_shot;

typedef struct api_plan {
    api_output_spec spec;
    fr_snapshot scene;
    const fr_world *world;    /* that the scene's instances are from, or NULL */
    const api_motion *motion; /* NULL if the scene is the same in every frame */
    bool circles;             /* the frames are the steps of a turntable */
    bool has_hidden;          /* the request hid some of its objects */
    fr_draw_options options;  /* but for the background */
    api_background background;
    api_arrangement arrangement;
    /* One for each view. A lone shot serves every frame, and stereo makes two views of one. */
    const api_shot *shots;
    size_t shot_count;
    /* One a view, or NULL. A view whose background is not given lets what is under it show. */
    api_background *view_backgrounds;
    fr_stereo stereo;
    int right_eye_shift; /* pixels */

    /* Set by api_resolve_cameras. */
    size_t view_count;
    bool views_vary;        /* each frame's are resolved against its own scene, by api_plan_of_frame */
    size_t first_view;      /* the index of views[0] */
    fr_view *views;         /* NULL for a turntable */
    fr_turntable turntable; /* which a lone camera is, even for one frame */
} api_plan;

static inline fr_view api_plan_view(const api_plan *plan, size_t index) {
    return plan->views ? plan->views[index - plan->first_view]
                       : fr_turntable_view(&plan->turntable, index % plan->turntable.count);
}

static inline const fr_lens *api_plan_lens(const api_plan *plan, size_t index) {
    return plan->shots[plan->shot_count == 1 ? 0 : index].lens;
}

#endif
