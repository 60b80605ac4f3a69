#include "io/models/convert/formats.h"

#include <stdio.h>

#include "io/byte_order.h"
#include "io/models/convert/conversions.h"
#include "io/models/formats.h"
#include "io/models/image_names.h"
#include "io/text/encoding.h"
#include "io/text/number.h"

enum { HEAD = 1024, IGES_COLUMNS = 80, IGES_SECTION_COLUMN = 72 };

/* ---- Recognising -------------------------------------------------------------------------------------- */

static io_bytes after(io_bytes text, size_t count) {
    return (io_bytes){text.data + count, text.size - count};
}

static io_bytes trimmed(io_bytes text) {
    while (text.size && *text.data && strchr(" \t\r\n", *text.data))
        text = after(text, 1);
    return text;
}

static bool head_holds(io_bytes text, const char *mark) {
    return text.size && memmem(text.data, FR_MIN(text.size, HEAD), mark, strlen(mark));
}

static bool is_drc(io_bytes content, io_bytes text) {
    (void)text;
    return io_bytes_start_with(content, "DRACO");
}

static bool is_binary_fbx(io_bytes content) {
    return io_bytes_start_with(content, "Kaydara FBX Binary");
}

static bool is_fbx(io_bytes content, io_bytes text) {
    return is_binary_fbx(content) || io_bytes_start_with(trimmed(text), "; FBX") ||
           head_holds(text, "FBXHeaderExtension:");
}

static bool is_dae(io_bytes content, io_bytes text) {
    (void)content;
    return io_text_has_xml_root(text, "COLLADA");
}

static bool is_amf(io_bytes content, io_bytes text) {
    (void)content;
    return io_text_has_xml_root(text, "amf");
}

static bool is_x3d(io_bytes content, io_bytes text) {
    (void)content;
    return io_text_has_xml_root(text, "X3D");
}

/* Its first chunk has the id 0x4D4D and the size of the file, and holds the version or the editor's chunk. */
static bool is_3ds(io_bytes content, io_bytes text) {
    (void)text;
    if (content.size < 12 || !io_bytes_start_with(content, "MM"))
        return false;
    uint64_t inner = io_get_little(content.data + 6, 2);
    return io_get_little(content.data + 2, 4) == content.size || inner == 0x3D3D ||
           (inner == 2 && io_get_little(content.data + 8, 4) == 10);
}

/* Lines alternate between a code and a value. The code 999 is that of a comment. */
static bool is_dxf(io_bytes content, io_bytes text) {
    (void)content;
    text = trimmed(text);
    return (io_bytes_start_with(text, "0") && io_bytes_start_with(trimmed(after(text, 1)), "SECTION")) ||
           (io_bytes_start_with(text, "999") && head_holds(text, "\nSECTION"));
}

static bool is_directx(io_bytes content, io_bytes text) {
    (void)text;
    return io_bytes_start_with(content, "xof 03");
}

static bool is_lwo(io_bytes content, io_bytes text) {
    (void)text;
    if (content.size < 12 || !io_bytes_start_with(content, "FORM"))
        return false;
    io_bytes type = {content.data + 8, 4};
    return io_bytes_are(type, "LWO2") || io_bytes_are(type, "LWOB") || io_bytes_are(type, "LXOB");
}

static bool is_ac3d(io_bytes content, io_bytes text) {
    (void)content;
    return io_bytes_start_with(text, "AC3D");
}

static bool is_ms3d(io_bytes content, io_bytes text) {
    (void)text;
    return io_bytes_start_with(content, "MS3D000000");
}

static bool is_ase(io_bytes content, io_bytes text) {
    (void)content;
    return io_bytes_start_with(trimmed(text), "*3DSMAX_ASCIIEXPORT");
}

/* IFC, for buildings, has STEP's syntax and none of its shapes. */
static bool is_step(io_bytes content, io_bytes text) {
    (void)content;
    return io_bytes_start_with(trimmed(text), "ISO-10303-21") && !head_holds(text, "('IFC");
}

/* Each line has 80 columns, and ends in its section's letter and its number. */
static bool is_iges(io_bytes content, io_bytes text) {
    (void)content;
    if (text.size < IGES_COLUMNS)
        return false;
    io_bytes label = {text.data + IGES_SECTION_COLUMN, IGES_COLUMNS - IGES_SECTION_COLUMN};
    return io_bytes_are(label, "S      1") || io_bytes_are(label, "S0000001") ||
           head_holds(text, "S      1\n") || head_holds(text, "S      1\r");
}

static bool is_vrml(io_bytes content, io_bytes text) {
    (void)content;
    return io_bytes_start_with(trimmed(text), "#VRML") || io_bytes_start_with(trimmed(text), "#Inventor V");
}

/* ---- Reading ------------------------------------------------------------------------------------------ */

/* The glTF reader takes the converter's output in place of the file, under the file's name. */
static bool read_converted(io_reader *reader, io_conversion conversion) {
    io_context *context = reader->context;
    io_bytes original = reader->file.content, glb;
    if (!io_reader_convert(reader, &conversion, &glb))
        return false;
    reader->file.content = glb;
    reader->converted = true;
    bool done = io_bytes_start_with(glb, "glTF") ? io_glb_format.read(reader)
                                                 : io_fail(context, IO_UNREADABLE, "it is no GLB");
    reader->converted = false;
    reader->file.content = original;
    if (done)
        return true;
    context->place = (io_place){0}; /* it is a place in bytes that the user never saw */
    const fr_error *error = &context->job.error;
    if (error->code == IO_UNREADABLE)
        return io_fail(context, error->code, "%s: the converted model is damaged: %s", conversion.title,
                       error->message);
    return io_bytes_start_with(io_bytes_of(error->message), "GLB: ") &&
           io_fail(context, error->code, "%s: %s", conversion.title, error->message + strlen("GLB: "));
}

static bool read_binary(io_reader *reader, io_converter converter, const char *format, const char *title) {
    return read_converted(reader, (io_conversion){converter, format, title, NULL, reader->file.content});
}

/* The libraries get UTF-8 without a mark, whatever was saved. */
static bool decode(io_reader *reader, io_bytes *text) {
    bool decoded = io_text_decode(&reader->context->job, &reader->scratch, reader->file.content, text);
    *text = decoded ? trimmed(*text) : *text;
    return decoded;
}

static bool read_text(io_reader *reader, io_converter converter, const char *format, const char *title) {
    io_conversion conversion = {.converter = converter, .format = format, .title = title};
    return decode(reader, &conversion.input) && read_converted(reader, conversion);
}

bool io_read_tessellation(io_context *context, io_bytes text, double *share) {
    io_number number = io_number_read(text.data, text.data + text.size);
    *share = number.value;
    return (number.end && trimmed(after(text, (size_t)(number.end - text.data))).size == 0 && *share >= 1e-5 &&
            *share <= 0.1) ||
           fr_fail(
               &context->job, FR_INVALID_VALUE, "/tessellation",
               "`tessellation` is \"%.*s\"; give a share of the model's diagonal from 0.00001 to 0.1, such as "
               "0.0001 for ten times finer than the default",
               IO_SHOWN(text));
}

static bool read_cad(io_reader *reader, const char *format, const char *title, io_bytes input) {
    const io_file *asked = io_reader_find(reader, io_bytes_of(""), io_bytes_of(IO_TESSELLATION_FILE));
    double share = 0;
    if (asked && !io_read_tessellation(reader->context, asked->content, &share))
        return false;
    char option[32];
    snprintf(option, sizeof option, "%.0fe-9", 1e9 * share); /* with no locale's decimal point */
    return read_converted(reader, (io_conversion){IO_CAD, format, title, asked ? option : NULL, input});
}

static bool read_step(io_reader *reader) {
    io_bytes text;
    return decode(reader, &text) && read_cad(reader, "step", "STEP", text);
}

/* Its columns count bytes, so letters past ASCII must stay as they are. */
static bool read_iges(io_reader *reader) {
    io_bytes text = reader->file.content;
    bool wide = memchr(text.data, 0, FR_MIN(text.size, 4));
    if (wide && !io_text_decode(&reader->context->job, &reader->scratch, text, &text))
        return false;
    return read_cad(reader, "iges", "IGES", io_bytes_start_with(text, "\xEF\xBB\xBF") ? after(text, 3) : text);
}

static bool read_fbx(io_reader *reader) {
    return (is_binary_fbx(reader->file.content) ? read_binary : read_text)(reader, IO_ASSIMP, "fbx", "FBX");
}

#define CONVERTED(id, short_name, way, converter, title)                                                       \
    static bool read_##id(io_reader *reader) {                                                                 \
        return way(reader, converter, short_name, title);                                                      \
    }                                                                                                          \
    const io_model_format io_##id##_format = {                                                                 \
        .name = (short_name), .recognise = is_##id, .read = read_##id, .references = io_visit_image_names}

CONVERTED(drc, "drc", read_binary, IO_DRACO, "Draco");
CONVERTED(dae, "dae", read_text, IO_ASSIMP, "COLLADA");
CONVERTED(3ds, "3ds", read_binary, IO_ASSIMP, "3DS");
CONVERTED(amf, "amf", read_text, IO_ASSIMP, "AMF");
CONVERTED(x3d, "x3d", read_text, IO_ASSIMP, "X3D");
CONVERTED(dxf, "dxf", read_text, IO_ASSIMP, "DXF");
CONVERTED(directx, "x", read_binary, IO_ASSIMP, "DirectX");
CONVERTED(lwo, "lwo", read_binary, IO_ASSIMP, "LightWave");
CONVERTED(ac3d, "ac", read_text, IO_ASSIMP, "AC3D");
CONVERTED(ms3d, "ms3d", read_binary, IO_ASSIMP, "MilkShape");
CONVERTED(ase, "ase", read_text, IO_ASSIMP, "ASE");
CONVERTED(vrml, "vrml", read_text, IO_VRML, "VRML");
const io_model_format io_fbx_format = {
    .name = "fbx", .recognise = is_fbx, .read = read_fbx, .references = io_visit_image_names};
const io_model_format io_step_format = {.name = "step", .recognise = is_step, .read = read_step};
const io_model_format io_iges_format = {.name = "iges", .recognise = is_iges, .read = read_iges};

bool io_has_draco(void) {
    return io_converter_is_installed(IO_DRACO);
}

bool io_has_assimp(void) {
    return io_converter_is_installed(IO_ASSIMP);
}

bool io_has_cad(void) {
    return io_converter_is_installed(IO_CAD);
}

bool io_has_vrml(void) {
    return io_converter_is_installed(IO_VRML);
}
