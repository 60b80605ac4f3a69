#include "io/models/formats.h"

#include <stdio.h>

#include "io/images/image.h"
#include "io/models/convert/formats.h"
#include "io/models/foreign.h"
#include "io/models/gzip.h"
#include "io/models/zip.h"
#include "io/text/encoding.h"

enum { MAX_LEADING_BLANKS = 1 << 20 };

/* The first that recognises the content reads it. The header of a binary STL may start like anything. */
const io_format_row io_formats[] = {
    {&io_zip_format, "ZIP", IO_RANK_ARCHIVE, .extensions = "zip", .media_types = ""},
    {&io_glb_format, "GLB", IO_RANK_RICH, .extensions = "glb", .media_types = "model/gltf-binary"},
    {&io_stl_format, "STL", IO_RANK_PLAIN, .extensions = "stl",
     .media_types = "model/stl model/x.stl-ascii model/x.stl-binary"},
    {&io_gzip_format, "gzip", IO_RANK_COMPRESSED, .extensions = "gz", .media_types = ""},
    {&io_gltf_format, "glTF", IO_RANK_RICH, .extensions = "gltf", .media_types = "model/gltf+json"},
    {&io_ply_format, "PLY", IO_RANK_RICH, .extensions = "ply", .media_types = "model/x-ply"},
    {&io_3mf_format, "3MF", IO_RANK_PACKAGE, .extensions = "3mf",
     .media_types = "model/3mf application/vnd.ms-3mfdocument"},
    /* IGES starts with free text, which may be "SolidWorks". */
    {&io_iges_format, "IGES", IO_RANK_ADDED, .extensions = "iges igs", .media_types = "model/iges",
     .available = io_has_cad},
    {&io_text_stl_format, .rank = IO_RANK_PLAIN},
    {&io_obj_format, "OBJ", IO_RANK_RICH, .extensions = "obj", .media_types = "model/obj"},
    {&io_off_format, "OFF", IO_RANK_ADDED, .extensions = "off", .media_types = "model/x-off", .by_name = true},
    {&io_las_format, "LAS", IO_RANK_ADDED, .extensions = "las", .media_types = "application/vnd.las"},
    {&io_pcd_format, "PCD", IO_RANK_ADDED, .extensions = "pcd", .media_types = "model/x-pcd"},
    {&io_urdf_format, "URDF", IO_RANK_ADDED, .extensions = "urdf", .media_types = "model/x-urdf",
     .assembles = true},

    /* The formats that converters read. */
    /* The buffer of a compressed glTF starts as a Draco file does. */
    {&io_drc_format, "Draco", IO_RANK_GUESS, .extensions = "drc", .media_types = "model/x-draco",
     .available = io_has_draco},
    {&io_fbx_format, "FBX", IO_RANK_ADDED, .extensions = "fbx", .media_types = "model/x-fbx",
     .available = io_has_assimp},
    {&io_dae_format, "COLLADA", IO_RANK_ADDED, .extensions = "dae", .media_types = "model/vnd.collada+xml",
     .available = io_has_assimp},
    {&io_3ds_format, "3DS", IO_RANK_ADDED, .extensions = "3ds", .media_types = "image/x-3ds",
     .available = io_has_assimp},
    {&io_amf_format, "AMF", IO_RANK_ADDED, .extensions = "amf", .media_types = "application/x-amf",
     .available = io_has_assimp},
    {&io_x3d_format, "X3D", IO_RANK_ADDED, .extensions = "x3d", .media_types = "model/x3d+xml",
     .available = io_has_assimp},
    {&io_step_format, "STEP", IO_RANK_ADDED, .extensions = "step stp", .media_types = "model/step",
     .available = io_has_cad},
    {&io_vrml_format, "VRML", IO_RANK_ADDED, .extensions = "wrl vrml wrz iv", .media_types = "model/vrml",
     .available = io_has_vrml},
    {&io_dxf_format, "DXF", IO_RANK_ADDED, .extensions = "dxf", .media_types = "image/vnd.dxf",
     .available = io_has_assimp},
    {&io_directx_format, "DirectX", IO_RANK_ADDED, .extensions = "x", .media_types = "model/x-directx",
     .available = io_has_assimp},
    {&io_lwo_format, "LightWave", IO_RANK_ADDED, .extensions = "lwo lxo", .media_types = "image/x-lwo",
     .available = io_has_assimp},
    {&io_ac3d_format, "AC3D", IO_RANK_ADDED, .extensions = "ac", .media_types = "model/x-ac3d",
     .available = io_has_assimp},
    {&io_ms3d_format, "MilkShape", IO_RANK_ADDED, .extensions = "ms3d", .media_types = "model/x-ms3d",
     .available = io_has_assimp},
    {&io_ase_format, "ASE", IO_RANK_ADDED, .extensions = "ase", .media_types = "model/x-ase",
     .available = io_has_assimp},

    /* Those that have no signature. */
    {&io_inexact_stl_format, .rank = IO_RANK_GUESS},
    {&io_xyz_format, "XYZ", IO_RANK_NUMBERS, .extensions = "xyz pts xyzn xyzrgb", .media_types = "model/x-xyz",
     .by_name = true},
    {0},
};

static bool is_available(const io_format_row *row) {
    return !row->available || row->available();
}

bool io_format_is_offered(const io_format_row *row) {
    return row->title && is_available(row);
}

io_format_list io_format_titles(void) {
    io_format_list list = {{0}};
    const char *pending = NULL;
    for (const io_format_row *row = io_formats;; row++) {
        if (row->format && !(row->format->read && io_format_is_offered(row)))
            continue;
        size_t size = strlen(list.text);
        if (pending)
            snprintf(list.text + size, sizeof list.text - size, "%s%s",
                     !size         ? ""
                     : row->format ? ", "
                                   : " or ",
                     pending);
        if (!row->format)
            return list;
        pending = row->title;
    }
}

static bool has_extension(const io_format_row *row, io_bytes name) {
    for (const char *at = row->extensions; at && *at; at += strspn(at, " ")) {
        size_t size = strcspn(at, " ");
        if (name.size > size && name.data[name.size - size - 1] == '.' &&
            strncasecmp(name.data + name.size - size, at, size) == 0)
            return true;
        at += size;
    }
    return false;
}

const io_format_row *io_format_named(io_bytes name) {
    for (const io_format_row *row = io_formats; row->format; row++)
        if (has_extension(row, name))
            return row;
    return NULL;
}

/* Else every format would search a file of blanks or zeros to its end for a first word. */
static io_bytes without_endless_blanks(io_bytes text) {
    size_t blanks = 0;
    while (blanks < FR_MIN(text.size, MAX_LEADING_BLANKS) && (uint8_t)text.data[blanks] <= ' ')
        blanks++;
    return (io_bytes){text.data, blanks == MAX_LEADING_BLANKS ? blanks : text.size};
}

static io_file_kind classify_content(io_bytes content) {
    io_text_sample sample;
    io_bytes text = without_endless_blanks(io_text_peek(content, &sample));
    io_file_kind other = {NULL, io_is_foreign_model(content) ? IO_RANK_FOREIGN : IO_RANK_NONE};
    for (const io_format_row *row = io_formats; row->format; row++) {
        if (row->rank <= other.rank || !row->format->recognise(content, text))
            continue;
        if (row->rank <= IO_RANK_GUESS && io_image_format(content))
            return other;
        if (row->format == &io_zip_format && io_zip_names_a_3mf_part(content))
            return (io_file_kind){row, IO_RANK_RICH};
        return (io_file_kind){row, is_available(row) ? row->rank : IO_RANK_FOREIGN};
    }
    return other;
}

io_file_kind io_file_classify(const io_file *file) {
    if (file->content.size == 0)
        return (io_file_kind){NULL, IO_RANK_NONE};
    io_file_kind kind = classify_content(file->content);
    const io_format_row *named = kind.rank <= IO_RANK_NUMBERS ? io_format_named(file->name) : NULL;
    if (named && named->by_name && !io_image_format(file->content))
        return (io_file_kind){named, is_available(named) ? IO_RANK_ADDED : IO_RANK_FOREIGN};
    return kind;
}

bool io_file_needs_name(const io_file *file) {
    io_file_kind nameless = io_file_classify(&(io_file){.content = file->content});
    if (nameless.rank != IO_RANK_COMPRESSED)
        return nameless.row != io_file_classify(file).row;
    const io_format_row *inner = io_format_named(io_gzip_inner_name(file->name));
    return inner && inner->by_name;
}

const io_model_format *io_model_format_of(const io_file *file) {
    const io_format_row *row = io_file_classify(file).row;
    return row && row->format->read ? row->format : NULL;
}

bool io_model_recognise(io_bytes content) {
    return io_file_classify(&(io_file){.content = content}).rank != IO_RANK_NONE;
}
