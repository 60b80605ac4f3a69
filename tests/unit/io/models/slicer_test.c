/* The filaments, paint and plates of slicers' projects. */
#include "loading.h"

#include <math.h>

#include "math/mat4.h"
#include "mesh/mesh.h"

/* A square of side 4, whose first triangle has its right angle at the origin. */
#define SQUARE(first, second)                                                                                  \
    "<mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='4' y='0' z='0'/><vertex x='0' y='4' z='0'/>"        \
    "<vertex x='4' y='4' z='0'/></vertices><triangles><triangle v1='0' v2='1' v3='2' " first "/>"              \
    "<triangle v1='1' v2='3' v3='2' " second "/></triangles></mesh>"
#define SETTING(key, value) "<metadata key='" key "' value='" value "'/>"
#define BAMBU_COLORS                                                                                           \
    FILE_OF("Metadata/project_settings.config",                                                                \
            "{\"filament_colour\": [\"#FF0000\", \"#00FF0000\", \"#0000FF\"]}")

static const fr_color RED = {1, 0, 0, 1}, GREEN = {0, 1, 0, 1}, BLUE = {0, 0, 1, 1};

static io_file model_of(const char *resources, const char *build) {
    return (io_file){BYTES("3D/3dmodel.model"),
                     text_of("<model xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02' "
                             "xmlns:slic3rpe='http://schemas.slic3r.org/3mf/2017/06'>"
                             "<resources>%s</resources><build>%s</build></model>",
                             resources, build)};
}

/* Of the meshes that have the colour. */
static fr_box bounds_of(const io_model *model, fr_color color) {
    fr_box box = fr_box_empty();
    for (const fr_placed *each = model->instances; each < model->instances + model->instance_count; each++) {
        fr_color own = each->material->color;
        if (own.r != color.r || own.g != color.g || own.b != color.b || own.a != color.a)
            continue;
        box = fr_box_including(box, fr_mat4_point(&each->world_from_model, each->mesh->info.bounds.min));
        box = fr_box_including(box, fr_mat4_point(&each->world_from_model, each->mesh->info.bounds.max));
    }
    return box;
}

static io_bytes painted(const char *code) {
    return zip_of(
        FILES(model_of(text_of("<object id='1'>" SQUARE("paint_color='%s'", "") "</object>", code).data,
                       "<item objectid='1'/>"),
              BAMBU_COLORS));
}

/* A digit is 4 times a filament for a leaf, or else 4 times a corner plus the sides that are halved. */
Test(slicer, divides_painted_faces_as_the_slicers_do) {
    static const struct {
        const char *code;
        fr_box green;
    } cases[] = {{"8", {{0, 0, 0}, {4, 4, 0}}},     {"801", {{0, 0, 0}, {4, 2, 0}}},
                 {"081", {{0, 0, 0}, {2, 4, 0}}},   {"805", {{0, 0, 0}, {4, 4, 0}}},
                 {"085", {{0, 0, 0}, {4, 2, 0}}},   {"8002", {{0, 0, 0}, {2, 2, 0}}},
                 {"0802", {{0, 0, 0}, {4, 2, 0}}},  {"8006", {{2, 0, 0}, {4, 2, 0}}},
                 {"00803", {{0, 2, 0}, {2, 4, 0}}}, {"800030003", {{0, 0, 0}, {1, 1, 0}}}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const io_model *model = load(painted(cases[i].code));
        expect_warning(NULL);
        TEST_CLOSE(bounds_of(model, GREEN), 0, cases[i].green);
        cr_assert(model->triangles == 2 && fabs(drawn_area(model) - 16) < 1e-9, "%s", cases[i].code);
    }
    TEST_CLOSE(bounds_of(load(painted("0C0003")), BLUE), 0, (fr_box){{0, 0, 0}, {2, 2, 0}});
    check_faults(painted("800030003"));
}

Test(slicer, cuts_the_neighbour_of_a_divided_face_and_keeps_both_numbers) {
    const io_model *model = load(painted("881"));
    cr_assert_eq(model->instances[1].mesh->info.triangles, 2);
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 0, 255, 0, 255);
    EXPECT_COLOR(drawn(model, 1).corners[0].color, 255, 0, 0, 255);
}

Test(slicer, draws_a_face_whose_paint_is_damaged_or_unknown) {
    cr_assert_eq(drawn_area(load(painted("83"))), 16);
    expect_warning("paint on some faces is damaged");
    EXPECT_COLOR(drawn(load(painted("5FC")), 0).corners[0].color, 255, 0, 0, 255);
}

#define PLATE(object, item)                                                                                    \
    "<plate><model_instance>" SETTING("object_id", object)                                                     \
        SETTING("instance_id", item) "</model_instance></plate>"

/* One mesh is used three times: on the second plate, on the first, and beside them. */
static io_bytes bambu_project(void) {
    return zip_of(FILES(
        model_of("<object id='1'>" SQUARE(
                     "", "") "</object>"
                             "<object id='2'><components><component objectid='1'/></components></object>"
                             "<object id='3'><components><component objectid='1'/></components></object>",
                 "<item objectid='2' transform='1 0 0 0 1 0 0 0 1 300 0 0'/><item objectid='3'/>"
                 "<item objectid='2' transform='1 0 0 0 1 0 0 0 1 600 0 0'/>"),
        FILE_OF(
            "Metadata/model_settings.config",
            "<config><object id='2'>" SETTING("extruder", "2") SETTING("name", "Lid") "<part id='1'>" SETTING(
                "extruder",
                "0") "</part></object><object id='3'>" SETTING("extruder",
                                                               "2") "<part id='1'>" SETTING("extruder", "3")
                SETTING("name", "Knob") "</part></object>" PLATE("3", "0") PLATE("2", "0") "</config>"),
        BAMBU_COLORS));
}

Test(slicer, gives_each_use_of_a_mesh_its_own_filament) {
    const io_model *model = load(bambu_project());
    TEST_CLOSE(bounds_of(model, GREEN), 0, (fr_box){{300, 0, 0}, {604, 4, 0}});
    TEST_CLOSE(bounds_of(model, BLUE), 0, (fr_box){{0, 0, 0}, {4, 4, 0}});
    check_faults(bambu_project());
}

Test(slicer, sorts_items_onto_their_plates_and_names_their_parts) {
    const io_model *model = load(bambu_project());
    cr_assert(model->instance_count == 3 && model->plate_count == 2 && model->part_count == 3);
    const char *const names[] = {"Knob", "Lid"};
    for (size_t i = 0; i < 2; i++) {
        cr_assert_eq(model->plates[i].instance_count, 1);
        cr_assert_eq(model->plates[i].instances->world_from_model.m[0][3], 300.0 * (double)i);
        cr_assert_str_eq(model->parts[model->plates[i].instances->part], names[i]);
    }
}

Test(slicer, takes_prusaslicers_extruders_before_its_filaments) {
    const io_model *model = load(zip_of(
        FILES(model_of("<object id='1'>" SQUARE("slic3rpe:mmu_segmentation='0C0003'", "") "</object>",
                       "<item objectid='1'/>"),
              FILE_OF("Metadata/Slic3r_PE_model.config",
                      "<config><object id='1'><volume firstid='0' lastid='0'/>"
                      "<volume firstid='1' lastid='1'>" SETTING("extruder", "2") "</volume></object></config>"),
              FILE_OF("Metadata/Slic3r_PE.config", "; extruder_colour = #FF0000;\"\";#0000FF\r\n"
                                                   "; filament_colour = #FF8000;#00FF00;#FF8000\r\n"))));
    TEST_CLOSE(bounds_of(model, BLUE), 0, (fr_box){{0, 0, 0}, {2, 2, 0}});
    TEST_CLOSE(bounds_of(model, RED), 0, (fr_box){{0, 0, 0}, {4, 4, 0}});
    EXPECT_COLOR(drawn(model, 1).corners[0].color, 0, 255, 0, 255);
}
