/* frusta-draco: a .drc file, or the compressed meshes of a glTF. */
#include <draco/compression/decode.h>

#include <cstring>
#include <new>
#include <vector>

#include "common/glb.h"

namespace {

using draco::GeometryAttribute;

struct Geometry {
    std::unique_ptr<draco::PointCloud> points;
    std::vector<uint32_t> indices;
};

[[noreturn]] void refuse(const draco::Status &status) {
    converter_fail(IO_EXIT_UNREADABLE, "the compressed data cannot be decoded: %s; export the file again",
                   status.error_msg());
}

Geometry decode(const char *data, size_t size) {
    draco::DecoderBuffer buffer;
    buffer.Init(data, size);
    auto decoded = draco::Decoder().DecodePointCloudFromBuffer(&buffer);
    if (!decoded.ok())
        refuse(decoded.status());
    Geometry geometry{std::move(decoded).value(), {}};
    if (const auto *mesh = dynamic_cast<const draco::Mesh *>(geometry.points.get())) {
        geometry.indices.reserve(3 * size_t{mesh->num_faces()});
        for (draco::FaceIndex i(0); i < mesh->num_faces(); ++i)
            for (draco::PointIndex corner : mesh->face(i))
                geometry.indices.push_back(corner.value());
    }
    return geometry;
}

/* Integers that the attribute calls normalised come out within 0 to 1. */
std::vector<float> floats_of(const Geometry &geometry, const draco::PointAttribute *attribute, int8_t width) {
    std::vector<float> values(attribute ? size_t{geometry.points->num_points()} * width : 0);
    for (size_t i = 0; i < values.size(); i += width)
        attribute->ConvertValue(attribute->mapped_index(draco::PointIndex(i / width)), width, &values[i]);
    return values;
}

/* ---- The meshes of a glTF ----------------------------------------------------------------------------- */

void append(std::vector<char> &out, const void *bytes, size_t size) {
    out.insert(out.end(), static_cast<const char *>(bytes), static_cast<const char *>(bytes) + size);
}

uint32_t gltf_type_of(draco::DataType type) {
    switch (type) {
    case draco::DT_INT8:
        return GLB_INT8;
    case draco::DT_UINT8:
        return GLB_UINT8;
    case draco::DT_INT16:
        return GLB_INT16;
    case draco::DT_UINT16:
        return GLB_UINT16;
    default:
        return GLB_FLOAT;
    }
}

void append_attribute(std::vector<char> &out, const Geometry &geometry,
                      const draco::PointAttribute &attribute) {
    io_draco_attribute header{attribute.unique_id(), static_cast<uint32_t>(attribute.num_components()),
                              gltf_type_of(attribute.data_type()), attribute.normalized()};
    append(out, &header, sizeof header);
    if (header.type == GLB_FLOAT && attribute.data_type() != draco::DT_FLOAT32) {
        std::vector<float> values = floats_of(geometry, &attribute, static_cast<int8_t>(header.components));
        append(out, values.data(), values.size() * sizeof(float));
        return;
    }
    size_t row = header.components * static_cast<size_t>(draco::DataTypeLength(attribute.data_type()));
    size_t start = out.size();
    out.resize(start + (geometry.points->num_points() * row + 3) / 4 * 4);
    for (draco::PointIndex i(0); i < geometry.points->num_points(); ++i)
        memcpy(&out[start + i.value() * row], attribute.GetAddressOfMappedIndex(i), row);
}

void convert_streams(const converter_input &input) {
    std::vector<char> out;
    for (size_t at = 0; at + sizeof(uint32_t) <= input.size;) {
        uint32_t size;
        memcpy(&size, input.data + at, sizeof size);
        at += sizeof size;
        Geometry geometry = decode(input.data + at, std::min<size_t>(size, input.size - at));
        at += size;
        io_draco_mesh header{geometry.points->num_points(), static_cast<uint32_t>(geometry.indices.size() / 3),
                             static_cast<uint32_t>(geometry.points->num_attributes())};
        append(out, &header, sizeof header);
        append(out, geometry.indices.data(), geometry.indices.size() * sizeof(uint32_t));
        for (int i = 0; i < geometry.points->num_attributes(); i++)
            append_attribute(out, geometry, *geometry.points->attribute(i));
    }
    converter_write(out.data(), out.size());
}

/* ---- A file of its own -------------------------------------------------------------------------------- */

const float *data_or_null(const std::vector<float> &values) {
    return values.empty() ? nullptr : values.data();
}

/* Draco's encoder takes OBJ and PLY files, so colours are sRGB and v runs up. */
void convert_file(const converter_input &input) {
    Geometry geometry = decode(input.data, input.size);
    auto named = [&](GeometryAttribute::Type type) { return geometry.points->GetNamedAttribute(type); };
    std::vector<float> positions = floats_of(geometry, named(GeometryAttribute::POSITION), 3);
    std::vector<float> normals = floats_of(geometry, named(GeometryAttribute::NORMAL), 3);
    std::vector<float> uvs = floats_of(geometry, named(GeometryAttribute::TEX_COORD), 2);
    const draco::PointAttribute *color = named(GeometryAttribute::COLOR);
    std::vector<float> colors = floats_of(geometry, color, 3);
    for (float &value : colors)
        value = glb_linear(color->data_type() == draco::DT_UINT8 && !color->normalized() ? value / 255 : value);
    for (size_t i = 1; i < uvs.size(); i += 2)
        uvs[i] = 1 - uvs[i];

    glb_primitive primitive{};
    primitive.vertex_count = positions.size() / 3;
    primitive.positions = positions.data();
    primitive.normals = data_or_null(normals);
    primitive.colors = data_or_null(colors);
    primitive.uvs[0] = data_or_null(uvs);
    primitive.indices = geometry.indices.empty() ? nullptr : geometry.indices.data();
    primitive.index_count = geometry.indices.size();
    primitive.corners = primitive.indices ? 3 : 1;
    primitive.material = GLB_NONE;
    int mesh = glb_add_mesh();
    glb_add_primitive(mesh, &primitive);
    glb_add_node(GLB_NONE, nullptr, nullptr, mesh);
    glb_finish();
}

} // namespace

void convert(const converter_input *input) {
    std::set_new_handler(converter_fail_for_memory);
    if (strcmp(input->format, "streams") == 0)
        convert_streams(*input);
    else
        convert_file(*input);
}
