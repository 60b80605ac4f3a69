/* A request's `material`: the fields that it gives, to be laid over a default or over a model's own. */
#ifndef API_SCHEMA_MATERIAL_H
#define API_SCHEMA_MATERIAL_H

#include "call.h"
#include "io/json/field.h"

/* Zeroed, it changes nothing. */
typedef struct api_style {
    unsigned given; /* a bit for each key */
    fr_material values;
    float opacity;        /* the material's */
    float object_opacity; /* the product of those of the object and its groups */
} api_style;

/* Adds to what `style` holds already, so that an object's fields go over those of its group. */
bool api_read_material(api_call *call, io_field field, api_style *style);
/* The same from an object that has other keys too, which the caller checks. */
bool api_read_material_fields(api_call *call, io_field object, api_style *style);

/* Each gives the style that field, unless it has it. */
void api_style_default_color(api_style *style, fr_color color);
void api_style_default_point_size(api_style *style, float size);

/* Multiplies in the `opacity` of an object. */
bool api_read_object_opacity(io_field field, api_style *style);

/* `own_color` tells whether material->color was chosen, or is a default that a texture turns white. */
void api_style_apply(const api_style *style, bool own_color, fr_material *material);

#endif
