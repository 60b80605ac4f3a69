/* A request's `material`: the fields that it gives, to be laid over a default or over a model's own. */
#ifndef API_SCHEMA_MATERIAL_H
#define API_SCHEMA_MATERIAL_H

#include "call.h"
#include "io/json/field.h"

/* Zeroed, it changes nothing. */
typedef struct api_material_override {
    uint64_t properties; /* a bit for each row of fr_properties that is given */
    unsigned others;     /* and one for each of the other keys */
    fr_appearance values;
    fr_filter filter;
    float opacity;        /* the material's */
    float object_opacity; /* the product of those of the object and its groups */
} api_material_override;

/* Adds to what `override` holds already, so that an object's fields go over those of its group. */
bool api_read_material(api_call *call, io_field field, api_material_override *override);
/* The same from an object that has other keys too, which the caller checks. */
bool api_read_material_fields(api_call *call, io_field object, api_material_override *override);

/* Each gives the override that field, unless it has it. */
void api_material_override_default_color(api_material_override *override, fr_color color);
void api_material_override_default_point_size(api_material_override *override, float size);

/* Multiplies in the `opacity` of an object. */
bool api_read_object_opacity(io_field field, api_material_override *override);

void api_material_override_apply(const api_material_override *override, fr_appearance *material);

#endif
