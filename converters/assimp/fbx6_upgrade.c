/* Version 7 knows objects by number instead of name, keeps a mesh apart from its model, and connects a texture
 * to a material instead of to the polygons. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "assimp/fbx6.h"
#include "common/glb.h"

/* Each list has a space before and after every word. */
static const char OBJECTS[] = " Model Geometry Material Texture Video Deformer ";
static const char ARRAYS[] = " Vertices PolygonVertexIndex Normals NormalsIndex UV UVIndex Colors ColorIndex "
                             "Materials Indexes Weights Transform TransformLink ";
static const char OTHERS[] =
    " Version Name Type TypedIndex MappingInformationType ReferenceInformationType Layer "
    "LayerElement LayerElementNormal LayerElementUV LayerElementColor LayerElementMaterial "
    "ShadingModel FileName Filename RelativeFilename ModelUVTranslation ModelUVScaling ";

/* The layers that give polygons their textures, and the properties of a material that they feed. */
static const char *const CHANNELS[][2] = {{"LayerElementTexture", "DiffuseColor"},
                                          {"LayerElementEmissive_Textures", "EmissiveColor"},
                                          {"LayerElementNormalMapTextures", "NormalMap"}};

typedef struct object {
    const fbx_record *record;
    converter_buffer materials, textures; /* of a model: their indices, in the order of their connections */
    unsigned textured;                    /* of a material: a bit for each of CHANNELS that has its texture */
} object;

typedef struct upgrade {
    FILE *out;
    object *objects; /* the first stands for the scene */
    size_t count;
    json_t *indices; /* by name */
} upgrade;

static bool is_among(const char *key, const char *list) {
    char word[64];
    return snprintf(word, sizeof word, " %s ", key) < (int)sizeof word && strstr(list, word);
}

static bool is(const fbx_record *record, const char *key) {
    return record && strcmp(record->key, key) == 0;
}

static const fbx_record *find(const fbx_record *first, const char *key) {
    while (first && !is(first, key))
        first = first->next;
    return first;
}

static const fbx_record *inside(const fbx_record *record, const char *key) {
    return record ? find(record->first, key) : NULL;
}

/* An object's number is twice its index, and its mesh has the next. */
static size_t mesh_number(const upgrade *work, size_t index) {
    const fbx_record *record = work->objects[index].record;
    return 2 * index + (is(record, "Model") && inside(record, "Vertices"));
}

/* ---- Records ------------------------------------------------------------------------------------------ */

static void write_values(FILE *out, const fbx_value *values, size_t count) {
    for (size_t index = 0; index < count; index++) {
        const fbx_value *value = &values[index];
        fputs(index ? "," : "", out);
        if (value->kind == FBX_NUMBER) {
            fprintf(out, "%.10g", isfinite(value->number) ? value->number : 0);
            continue;
        }
        fputc('"', out);
        for (uint32_t i = 0; i < value->size; i++)
            fputc(value->data[i] == '"' || (unsigned char)value->data[i] < ' ' ? '_' : value->data[i], out);
        fputc('"', out);
    }
}

static void write_base64(FILE *out, const fbx_value *value) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    fputc('"', out);
    for (size_t at = 0; at < value->size; at += 3) {
        unsigned char bytes[3] = {0};
        size_t size = value->size - at < 3 ? value->size - at : 3;
        memcpy(bytes, value->data + at, size);
        unsigned group = (unsigned)bytes[0] << 16 | (unsigned)bytes[1] << 8 | bytes[2];
        for (size_t i = 0; i < 4; i++)
            fputc(i <= size ? digits[group >> (18 - 6 * i) & 63] : '=', out);
    }
    fputc('"', out);
}

/* A property gains a second type, before its flags. */
static void write_properties(FILE *out, const fbx_record *holder) {
    const fbx_record *list = inside(holder, "Properties60");
    fputs("Properties70: {\n", out);
    for (const fbx_record *each = list ? list->first : NULL; each; each = each->next)
        if (each->count > 3) {
            fputs("P: ", out);
            write_values(out, each->values, 2);
            fputs(",\"\",", out);
            write_values(out, each->values + 2, each->count - 2);
            fputc('\n', out);
        }
    fputs("}\n", out);
}

static void write_members(FILE *out, const fbx_record *holder) {
    for (const fbx_record *each = holder->first; each; each = each->next) {
        if (is_among(each->key, ARRAYS) && each->count > 0) {
            fprintf(out, "%s: *%zu {\na: ", each->key, each->count);
            write_values(out, each->values, each->count);
            fputs("\n}\n", out);
        } else if (is(each, "Content") && each->count > 0) {
            fputs("Content: ", out);
            if (each->values->kind == FBX_BYTES)
                write_base64(out, each->values);
            else
                write_values(out, each->values, each->count);
            fputc('\n', out);
        } else if (is_among(each->key, OTHERS) && (each->count > 0 || each->first)) {
            fprintf(out, "%s: ", each->key);
            write_values(out, each->values, each->count);
            fputs(each->first ? " {\n" : "\n", out);
            write_members(out, each);
            fputs(each->first ? "}\n" : "", out);
        }
    }
}

static void write_object(const upgrade *work, size_t index) {
    const fbx_record *record = work->objects[index].record;
    bool has_mesh = mesh_number(work, index) != 2 * index;
    fprintf(work->out, "%s: %zu,", record->key, 2 * index);
    write_values(work->out, record->values, record->count > 1 ? 2 : 1);
    fputs(record->count > 1 ? " {\n" : ",\"\" {\n", work->out);
    write_properties(work->out, record);
    if (has_mesh)
        fprintf(work->out, "}\nGeometry: %zu,\"Geometry::\",\"Mesh\" {\n", 2 * index + 1);
    write_members(work->out, record);
    fputs("}\n", work->out);
}

/* ---- Connections -------------------------------------------------------------------------------------- */

/* Returns false for an object that was left out. */
static bool look_up(const upgrade *work, const fbx_value *name, size_t *index) {
    json_t *found = name->kind == FBX_TEXT ? json_object_getn(work->indices, name->data, name->size) : NULL;
    *index = (size_t)json_integer_value(found);
    return found != NULL;
}

static void write_connection(upgrade *work, const fbx_record *connection) {
    size_t child, parent;
    if (connection->count < 3 || !look_up(work, &connection->values[1], &child) ||
        !look_up(work, &connection->values[2], &parent))
        return;
    const fbx_record *record = work->objects[child].record;
    object *holder = &work->objects[parent];
    if (is(record, "Texture") && is(holder->record, "Model")) {
        converter_append(&holder->textures, &child, sizeof child);
        return;
    }
    if (is(record, "Material"))
        converter_append(&holder->materials, &child, sizeof child);
    bool to_property = connection->count > 3;
    if (to_property && is(record, "Texture"))
        holder->textured = ~0U;
    fprintf(work->out, "C: \"%s\",%zu,%zu%s", to_property ? "OP" : "OO", 2 * child,
            is(record, "Deformer") ? mesh_number(work, parent) : 2 * parent, to_property ? "," : "");
    write_values(work->out, connection->values + 3, to_property);
    fputc('\n', work->out);
}

/* The object that a layer gives a polygon, or 0. A layer with one entry gives it to all. */
static size_t assigned(const fbx_record *layer, size_t polygon, const converter_buffer *choices) {
    double choice = layer && layer->count ? layer->values[polygon < layer->count ? polygon : 0].number : 0;
    size_t count = choices->size / sizeof(size_t);
    return choice >= 0 && choice < (double)count ? ((const size_t *)choices->data)[(size_t)choice] : 0;
}

/* A material takes the texture of its first polygon that has one. */
static void connect_textures(const upgrade *work, const object *model, size_t channel) {
    const fbx_record *materials = inside(inside(model->record, "LayerElementMaterial"), "Materials");
    const fbx_record *textures = inside(inside(model->record, CHANNELS[channel][0]), "TextureId");
    size_t polygons = !textures                                         ? 0
                      : materials && materials->count > textures->count ? materials->count
                                                                        : textures->count;
    for (size_t polygon = 0; polygon < polygons; polygon++) {
        size_t material = assigned(materials, polygon, &model->materials);
        size_t texture = assigned(textures, polygon, &model->textures);
        if (material && texture && !(work->objects[material].textured >> channel & 1)) {
            work->objects[material].textured |= 1U << channel;
            fprintf(work->out, "C: \"OP\",%zu,%zu,\"%s\"\n", 2 * texture, 2 * material, CHANNELS[channel][1]);
        }
    }
}

static void list_objects(upgrade *work, const fbx_record *objects) {
    converter_buffer list = {0};
    converter_append(&list, &(object){0}, sizeof(object));
    work->count = 1;
    work->indices = json_pack("{si}", "Model::Scene", 0);
    for (const fbx_record *each = objects->first; each; each = each->next)
        if (is_among(each->key, OBJECTS) && each->count > 0 && each->values->kind == FBX_TEXT) {
            converter_append(&list, &(object){.record = each}, sizeof(object));
            json_object_setn_new_nocheck(work->indices, each->values->data, each->values->size,
                                         json_integer((json_int_t)work->count++));
        }
    work->objects = list.data;
}

converter_input upgrade_fbx6(const converter_input *input) {
    const fbx_record *top = parse_fbx6(input);
    const fbx_record *objects = find(top, "Objects"), *connections = find(top, "Connections");
    if (!objects || !connections)
        converter_fail(IO_EXIT_UNSUPPORTED, "the file is cut short, or older than version 6; export it again");
    char *text;
    size_t size;
    static upgrade work;
    work.out = open_memstream(&text, &size);
    if (!work.out)
        converter_fail_for_memory();
    list_objects(&work, objects);
    fputs("; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\nGlobalSettings: {\n",
          work.out);
    write_properties(work.out, inside(objects, "GlobalSettings"));
    fputs("}\nObjects: {\n", work.out);
    for (size_t i = 1; i < work.count; i++)
        write_object(&work, i);
    fputs("}\nConnections: {\n", work.out);
    for (const fbx_record *each = connections->first; each; each = each->next)
        write_connection(&work, each);
    for (size_t i = 1; i < work.count; i++) {
        if (mesh_number(&work, i) != 2 * i)
            fprintf(work.out, "C: \"OO\",%zu,%zu\n", 2 * i + 1, 2 * i);
        for (size_t channel = 0; channel < sizeof CHANNELS / sizeof *CHANNELS; channel++)
            connect_textures(&work, &work.objects[i], channel);
    }
    fputs("}\n", work.out);
    if (ferror(work.out) || fclose(work.out) != 0)
        converter_fail_for_memory();
    return (converter_input){.format = input->format, .data = text, .size = size};
}
