#include "io/models/foreign.h"

#include "io/images/image.h"
#include "io/models/formats.h"
#include "io/models/mtl.h"
#include "io/text/encoding.h"

enum { HEAD = 1024 };

static const char BLENDER[] = "open it in Blender and export it as GLB";
static const char CAD[] = "export it from your CAD program as STL or 3MF";
static const char FREECAD[] = "export it from your CAD program, or from FreeCAD, as STL or 3MF";
static const char CLOUD[] = "convert it to PLY, as CloudCompare can";
static const char UNPACK[] = "unpack it, and send the model or a ZIP";

typedef struct foreign {
    const char *name, *cure;
    const char *start; /* after any blanks */
    const char *mark;  /* somewhere in the head, or NULL */
} foreign;

static const foreign FOREIGN[] = {
    {"IFC", "convert it with \"IfcConvert FILE model.glb\"", "ISO-10303-21", "('IFC"},
    {"USD", BLENDER, "#usda", NULL},
    {"USD", BLENDER, "PXR-USDC", NULL},
    {"Blender's own format, .blend,", BLENDER, "BLENDER", NULL},
    {"Rhino's 3DM", CAD, "3D Geometry File Format", NULL},
    {"SketchUp's SKP", CAD, "\xFF\xFE\xFF\x0ES", NULL},
    {"DWG", CAD, "AC10", NULL},
    {"binary DXF", FREECAD, "AutoCAD Binary DXF", NULL},
    {"LAZ", "unpack it to LAS with \"laszip -i FILE -o scan.las\" or \"pdal translate FILE scan.las\"", "LASF",
     NULL},
    {"VTK", "open it in ParaView and save it as PLY", "# vtk DataFile", NULL},
    {"Gmsh's MSH", "export it from Gmsh as STL", "$MeshFormat", NULL},
    {"E57", CLOUD, "ASTM-E57", NULL},
    {"a Git LFS pointer", "fetch the file itself with \"git lfs pull\"", "version https://git-lfs", NULL},
    {"a web page", "download the model's raw file, not the page that shows it", "<", "<html"},
    {"Zstandard, in which Blender also saves a .blend,", "unpack it, or export it from Blender as GLB",
     "\x28\xB5\x2F\xFD", NULL},
    {"RAR", UNPACK, "Rar!\x1A", NULL},
    {"7-Zip", UNPACK, "7z\xBC\xAF", NULL},
};

static bool is_tar(io_bytes content) {
    return content.size >= 512 && memcmp(content.data + 257, "ustar", 5) == 0 && content.data[99] == 0;
}

static bool has_signature(io_bytes text, const foreign *format) {
    text.size = FR_MIN(text.size, HEAD);
    while (text.size && *text.data && strchr(" \t\r\n", *text.data))
        text = (io_bytes){text.data + 1, text.size - 1};
    return text.size && io_bytes_start_with(text, format->start) &&
           (!format->mark || memmem(text.data, text.size, format->mark, strlen(format->mark)));
}

static const foreign *identify(io_bytes content) {
    static const foreign tar = {.name = "tar", .cure = UNPACK};
    if (is_tar(content))
        return &tar;
    io_text_sample sample;
    io_bytes text = io_text_peek(content, &sample);
    for (size_t i = 0; i < FR_COUNT(FOREIGN); i++)
        if (has_signature(text, &FOREIGN[i]) || has_signature(content, &FOREIGN[i]))
            return &FOREIGN[i];
    return NULL;
}

bool io_is_foreign_model(io_bytes content) {
    return identify(content) != NULL;
}

bool io_refuse_foreign(io_context *context, io_bytes content) {
    const foreign *format = identify(content);
    if (format)
        return io_fail(context, IO_UNSUPPORTED_FORMAT, "%s is not supported; %s", format->name, format->cure);
    if (content.size == 0)
        return io_fail(context, IO_UNREADABLE,
                       "the model is empty; send a file, as with curl --data-binary @FILE");
    if (io_image_format(content))
        return io_fail(context, IO_UNSUPPORTED_FORMAT, "the file is a %s image, not a model; send a file of %s",
                       io_image_format(content), io_format_titles().text);
    if (io_mtl_recognise(content))
        return io_fail(
            context, IO_UNSUPPORTED_FORMAT,
            "the file is an MTL, which holds only materials; send it with its OBJ, in a ZIP or a form");
    return io_fail(context, IO_UNSUPPORTED_FORMAT,
                   "the file is not a model in a known format; send %s, or a ZIP that holds one",
                   io_format_titles().text);
}
