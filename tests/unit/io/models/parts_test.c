/* The parts and units of the formats that have no tree of nodes. */
#include "loading.h"

/* The name of the part of each primitive, with spaces between them. */
static const char *parts_of(const io_model *model, uint32_t count) {
    io_bytes names = BYTES("");
    const fr_placed *instance = model->instances;
    for (uint32_t number = 0; number < count; number++) {
        uint32_t part = instance->part;
        for (size_t i = 0; instance->part_runs && i < instance->part_runs->count; i++)
            part = instance->part_runs->runs[i].first <= number ? instance->part_runs->runs[i].part : part;
        names = text_of("%s%s%s", names.data, number ? " " : "", model->parts[part]);
    }
    return names.data;
}

#define FACE "f 1 2 3\n"

Test(parts, of_an_obj_are_its_groups_and_objects) {
    io_bytes file = BYTES("g unused\nv 0 0 0\nv 1 0 0\nv 0 1 0\ng\n" FACE "o car\n" FACE
                          "g front wheel\nl 1 2 3\n" FACE FACE "g roof\n" FACE "p 1\ng front wheel\n" FACE
                          "o van\ng roof\n" FACE);
    const io_model *model = load(file);
    cr_assert_str_eq(parts_of(model, 10),
                     "default car front wheel front wheel roof front wheel roof front wheel front wheel roof");
    cr_assert(model->part_count == 5 && model->instance_count == 3 && !model->units);
    check_faults(file);
}

#define FACET "facet normal 0 0 1 vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endfacet "

Test(parts, of_an_stl_are_its_solids) {
    io_bytes file = BYTES("solid empty\nendsolid\nsolid left hand \r\n" FACET FACET
                          "endsolid x\nsolid inlet " FACET "endsolid");
    const io_model *model = load(file);
    cr_assert_str_eq(parts_of(model, 3), "left hand left hand inlet");
    cr_assert(model->part_count == 2 && model->instance_count == 1);
    check_faults(file);
}

#define TRIANGLE "<triangle v1='0' v2='1' v3='2'/>"
#define MODEL(unit)                                                                                            \
    FILE_OF("3D/3dmodel.model",                                                                                \
            "<model " unit " xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02'><resources>"    \
            "<object id='7' name='Box'><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>" \
            "<vertex x='0' y='1' z='0'/></vertices><triangles>" TRIANGLE TRIANGLE TRIANGLE                     \
            "</triangles></mesh>"                                                                              \
            "</object></resources><build><item objectid='7'/></build></model>")

Test(parts, of_a_3mf_are_its_objects_or_their_volumes) {
    const io_model *model = load(zip_of(FILES(MODEL("unit='inch'"))));
    cr_assert_str_eq(parts_of(model, 3), "Box Box Box");
    cr_assert(strcmp(model->units, "inch") == 0 && model->plate_count == 0);
    model = load(zip_of(
        FILES(MODEL(""),
              FILE_OF("Metadata/Slic3r_PE_model.config",
                      "<config><object id='7'><volume firstid='0' lastid='1'/><volume firstid='2' lastid='2'>"
                      "<metadata key='name' value='Label'/></volume></object></config>"))));
    cr_assert_str_eq(parts_of(model, 3), "Box Box Label");
    cr_assert(strcmp(model->units, "millimeter") == 0 && model->plate_count == 1);
}
