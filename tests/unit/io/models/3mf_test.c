#include <stdlib.h>

#include "loading.h"
#include "support/files.h"

#define RELATIONSHIPS                                                                                          \
    FILE_OF(                                                                                                   \
        "_rels/.rels",                                                                                         \
        "<Relationships><Relationship Target='/t.png' Type='x/thumbnail'/><Relationship "                      \
        "Target='/3D/My%20Root.model' Type='http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'/>"   \
        "</Relationships>")
#define CORE "xmlns='http://schemas.microsoft.com/3dmanufacturing/core/2015/02'"
#define VERTICES                                                                                               \
    "<vertices><vertex x='0' y='0' z='0'/><vertex z='0' y='0' x='1'/><vertex x='0' y='1' z='0'/></vertices>"
#define MESH(triangles) "<mesh>" VERTICES "<triangles>" triangles "</triangles></mesh>"
#define TRIANGLE(more) "<triangle v1='0' v2='1' v3='2' " more "/>"
#define PLAIN "<object id='1'>" MESH(TRIANGLE("")) "</object>"
#define ITEM "<item objectid='1'/>"

/* The resources are on line 2, and the build on line 3. */
static io_bytes part(const char *resources, const char *build) {
    return text_of("<model " CORE ">\n<resources>%s</resources>\n<build>%s</build></model>", resources, build);
}

static io_bytes package(const char *resources, const char *build) {
    return zip_of(FILES(RELATIONSHIPS, {BYTES("3D/My Root.model"), part(resources, build)},
                        {BYTES("3D/Objects/b.model"),
                         part("<object id='1'>" MESH(TRIANGLE("") TRIANGLE("")) "</object>", ITEM)},
                        {BYTES("3D/t.png"), png_of(9, 8, 7)}));
}

Test(threemf, composes_components_with_build_transforms) {
    const io_model *model =
        load(package(PLAIN "<object id='2'><components><component objectid='1' transform='0 1 0 -1 0 0 0 0 1 "
                           "10 0 0'/></components></object>",
                     "<item objectid='2' transform='2 0 0 0 2 0 0 0 2 0 0 5'/><item objectid='2'/>"));
    cr_assert(strcmp(model->format, "3mf") == 0 && model->z_up && model->triangles == 2 && model->counted == 6);
    TEST_CLOSE(drawn(model, 0).corners[1].position, 0, (fr_vec3){20, 2, 5});
    TEST_CLOSE(model->bounds, 0, (fr_box){{9, 0, 0}, {20, 2, 5}});
    expect_warning(NULL);
}

Test(threemf, an_id_belongs_to_its_part) {
    cr_assert_eq(load(package(PLAIN, ITEM "<item objectid='1' q:path='/3D/Objects/b.model'/>"))->triangles, 3);
}

Test(threemf, leaves_out_a_slicers_modifiers) {
    cr_assert_eq(
        load(package(PLAIN "<object id='2' type='other'>" MESH(TRIANGLE(
                         "")) "</object><object id='3'><components>"
                              "<component objectid='1'/><component objectid='2'/></components></object>",
                     "<item objectid='3'/>"))
            ->triangles,
        1);
    expect_warning("not printed");
}

static io_bytes project(const char *resources, const char *name, const char *volumes) {
    return zip_of(FILES({BYTES("3D/3dmodel.model"), part(resources, "<item objectid='3'/>")},
                        {text_of("Metadata/%s.config", name),
                         text_of("<config><object id='3'>%s</object></config>", volumes)}));
}

static io_bytes prusa_project(const char *key, const char *value) {
    return project(
        "<object id='3'><mesh>" VERTICES "<vertices><vertex x='9' y='9' z='9'/></vertices><triangles>"
        "<triangle v1='0' v2='1' v3='2'/><triangle v1='0' v2='1' v3='3'/><triangle v1='0' v2='2' v3='3'/>"
        "<triangle v1='2' v2='1' v3='0'/></triangles></mesh></object>",
        "Slic3r_PE_model",
        text_of("<volume firstid='3' lastid='3'/><volume firstid='1' lastid='2'>"
                "<metadata type='volume' key='%s' value='%s'/></volume><volume firstid='0' lastid='0'/>",
                key, value)
            .data);
}

Test(threemf, leaves_out_prusaslicers_volumes_that_are_not_solid) {
    const char *const cases[][3] = {{"volume_type", "ParameterModifier", "not printed"},
                                    {"volume_type", "SupportBlocker", "not printed"},
                                    {"volume_type", "SupportEnforcer", "not printed"},
                                    {"volume_type", "NegativeVolume", "negative volumes"},
                                    {"modifier", "1", "not printed"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const io_model *model = load(prusa_project(cases[i][0], cases[i][1]));
        cr_assert_eq(model->triangles, 2);
        TEST_CLOSE(model->bounds, 0, (fr_box){{0, 0, 0}, {1, 1, 0}});
        TEST_CLOSE(drawn(model, 3).corners[0].position, 0, (fr_vec3){0, 1, 0});
        expect_warning(cases[i][2]);
    }
    cr_assert_eq(load(prusa_project("volume_type", "ModelPart"))->triangles, 4);
    expect_warning(NULL);
    cr_assert_eq(load(prusa_project("name", "<"))->triangles, 4);
    expect_warning("Slic3r_PE_model.config is damaged");
    check_faults(prusa_project("modifier", "1"));
}

Test(threemf, tells_bambu_studios_uses_of_one_object_apart) {
    const char *const types[] = {"modifier_part", "negative_part", "support_blocker", "support_enforcer"};
    for (size_t i = 0; i < FR_COUNT(types); i++) {
        const io_model *model = load(
            project(PLAIN "<object id='3'><components><component objectid='1'/>"
                          "<component objectid='1' transform='1 0 0 0 1 0 0 0 1 0 0 5'/></components></object>",
                    "model_settings",
                    text_of("<part id='1' subtype='%s'/><part id='1' subtype='normal_part'/>", types[i]).data));
        TEST_CLOSE(model->bounds, 0, (fr_box){{0, 0, 5}, {1, 1, 5}});
        expect_warning("left out");
    }
}

static const char PAINTED[] =
    "<basematerials id='5'><base displaycolor='#102030'/><base displaycolor='#FF000066'/></basematerials>"
    "<m:colorgroup id='6'><m:color color='#00ff00'/><m:color color='#0000FF80'/></m:colorgroup>"
    "<m:texture2d id='7' path='/3D/t.png' tilestyleu='mirror'/>"
    "<m:texture2dgroup id='8' texid='7'><m:tex2coord u='0' v='0'/><m:tex2coord u='.5' "
    "v='.25'/></m:texture2dgroup>"
    "<m:multiproperties id='9' pids='5 6'><m:multi pindices='0 0'/><m:multi pindices='0'/></m:multiproperties>"
    "<object id='1' pid='5' pindex='0'>" MESH(
        TRIANGLE("") TRIANGLE("p1='1'") TRIANGLE("pid='6' p1='0' p2='1' p3='0'")
            TRIANGLE("pid='8' p1='0' p2='1' p3='0'") TRIANGLE("pid='9' p1='0' p2='1' p3='0'")
                TRIANGLE("pid='6' p1='2'")) "</object>";

Test(threemf, reads_materials_colours_and_textures) {
    const io_model *model = load(package(PAINTED, ITEM));
    EXPECT_COLOR(drawn(model, 0).corners[2].color, 16, 32, 48, 255);
    EXPECT_COLOR(drawn(model, 1).corners[2].color, 255, 0, 0, 102);
    EXPECT_COLOR(drawn(model, 2).corners[0].color, 0, 255, 0, 255);
    EXPECT_COLOR(drawn(model, 2).corners[1].color, 0, 0, 255, 255);
    EXPECT_COLOR(drawn_texel(drawn(model, 3)), 9, 8, 7, 255);
    TEST_CLOSE(drawn(model, 3).corners[1].uv, 0, (fr_vec2){0.5, 0.75});
    cr_assert_eq(drawn(model, 3).material->maps[FR_SLOT_COLOR].wrap_u, FR_WRAP_MIRROR);
    EXPECT_COLOR(drawn(model, 4).corners[0].color, 0, 255, 0, 255);
    EXPECT_COLOR(drawn(model, 4).corners[1].color, 0, 255, 0, 255);
    EXPECT_COLOR(drawn(model, 5).corners[0].color, 204, 204, 204, 255);
    expect_warning("material or colour is missing");
}

Test(threemf, names_the_part_and_line_of_a_fault) {
    expect_refusal(package("<object id='1'>" MESH("<triangle v1='0' v2='1' v3='3'/>") "</object>", ITEM),
                   IO_UNREADABLE, 2, "3MF: v3=\"3\" is not");
    expect_refusal(package(PLAIN, "<item objectid='2'/>"), IO_UNREADABLE, 3, "(in \"3D/My Root.model\")");
    expect_refusal(package(PLAIN, "<item objectid='1' transform='1 0 0'/>"), IO_UNREADABLE, 3, "twelve");
    expect_refusal(package(PLAIN, "<item objectid='1' p:path='/gone.model'/>"), IO_UNREADABLE, 3, "gone.model");
    expect_refusal(package(PLAIN PLAIN, ITEM), IO_UNREADABLE, 2, "two objects");
    expect_refusal(package(PLAIN, "<item"), IO_UNREADABLE, 3, "XML");
    expect_refusal(package(PLAIN, ""), FR_INVALID_VALUE, 0, "nothing to draw");
    expect_refusal(zip_of(FILES(RELATIONSHIPS)), IO_UNREADABLE, 0, "lacks the model part");
    expect_refusal(BYTES("<!DOCTYPE model [<!ENTITY a SYSTEM 'file:///a'>]><model " CORE "/>"), IO_UNREADABLE,
                   1, "DOCTYPE");
    expect_refusal(BYTES("<model " CORE " xmlns:b='http://x/beamlattice/2017/02' requiredextensions='b'/>"),
                   IO_UNSUPPORTED_FORMAT, 0, "beamlattice");
}

/* Each object after the first holds the one before, as often as `copies` says. */
static io_bytes tower(int height, const char *copies) {
    io_bytes resources = BYTES(PLAIN);
    for (int id = 2; id <= height; id++) {
        resources = text_of("%s<object id='%d'><components>", resources.data, id);
        for (const char *each = copies; *each; each++)
            resources = text_of("%s<component objectid='%d'/>", resources.data, id - 1);
        resources = text_of("%s</components></object>", resources.data);
    }
    return part(resources.data, text_of("<item objectid='%d'/>", height).data);
}

Test(threemf, refuses_cycles_and_blow_ups_before_building) {
    expect_refusal(part("<object id='1'><components><component objectid='1'/></components></object>", ITEM),
                   IO_UNREADABLE, 2, "cycle");
    cr_assert_eq(load(tower(5, "xx"))->triangles, 16);
    expect_refusal(tower(100, "xx"), FR_LIMIT_EXCEEDED, 0, "--max-triangles");
    expect_refusal(tower(200, "x"), FR_LIMIT_EXCEEDED, 0, "nest");
}

Test(threemf, survives_truncation_and_faults) {
    io_bytes whole = package(PAINTED, ITEM "<item objectid='1' p:path='/3D/Objects/b.model'/>");
    cr_assert_eq(check_truncations(part(PAINTED, ITEM)), 0);
    cr_assert_eq(check_truncations(whole), 0);
    check_faults(whole);
}

Test(threemf, passes_over_unknown_namespaces) {
    const io_model *model = load(BYTES(
        "<model " CORE
        " xmlns:x='urn:notes' xmlns:c='http://schemas.microsoft.com/3dmanufacturing/core/2015/02'>"
        "<resources><x:object/><object xmlns='urn:notes'/><c:object xmlns:c='urn:notes'/>"
        "<basematerials id='5'><x:base/><base displaycolor='#102030' x:displaycolor='#FFFFFF'/></basematerials>"
        "<x:basematerials id='5'/><x:any><object/></x:any>"
        "<c:object x:id='7' id='1' x:type='other' pid='5' pindex='0'><x:mesh/><mesh><x:beamlattice/>"
        "<vertices><x:vertex x='9' y='9' z='9'/></vertices>" VERTICES "<triangles><x:triangle/>" TRIANGLE(
            "x:p1='3'") "</triangles></mesh></c:object></resources>"
                        "<x:build>" ITEM "</x:build><build><x:item/>"
                        "<item objectid='1' x:path='/gone' xmlns:path='urn:paths'/></build></model>"));
    cr_assert_eq(model->triangles, 1);
    TEST_CLOSE(model->bounds, 0, (fr_box){{0, 0, 0}, {1, 1, 0}});
    EXPECT_COLOR(drawn(model, 0).corners[0].color, 16, 32, 48, 255);
    expect_warning(NULL);
}

/* The counts are from a direct reading of the XML. */
Test(threemf, draws_the_solid_volumes_of_real_projects) {
    const struct {
        const char *name;
        uint64_t triangles;
    } projects[] = {{"CubesWithAll5Modifiers", 1500},
                    {"auto_pa_line_dual", 96},
                    {"modifierGroup", 12},
                    {"wing-nut-m3", 15680}};
    for (size_t i = 0; i < FR_COUNT(projects); i++) {
        io_bytes file =
            test_read_file(test_data_path(text_of("models/more/3mf/%s.3mf", projects[i].name).data));
        cr_expect_eq(load(file)->triangles, projects[i].triangles, "%s", projects[i].name);
        free((void *)file.data);
    }
}
