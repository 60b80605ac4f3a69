/* A render request with nothing left to read or to choose. */
#ifndef API_DRAWING_PLAN_H
#define API_DRAWING_PLAN_H

#include "sinks/formats.h"

typedef struct api_background {
    bool given;
    uint8_t color[4];      /* sRGB and straight alpha */
    const fr_image *image; /* stretched, instead of the colour; or NULL */
} api_background;

typedef enum api_arrangement {
    API_ONE_VIEW_A_FRAME,
    API_VIEWS_IN_ORDER, /* all into one frame */
    API_ANAGLYPH        /* red from the first of two views, green and blue from the second */
} api_arrangement;

typedef struct api_plan {
    api_output_spec spec;
    fr_scene scene;
    bool has_hidden;           /* the request hid some of its objects */
    bool framed;               /* a camera was fitted to the scene */
    fr_render_options options; /* but for the background */
    api_background background;
    api_arrangement arrangement;
    fr_view *views;
    size_t view_count;
    /* One a view, or NULL. A view whose background is not given lets what is under it show. */
    api_background *view_backgrounds;
} api_plan;

#endif
