/* frusta-vrml: VRML 1, VRML97 and Open Inventor, by Coin, which turns every shape into triangles. */
#include <Inventor/SoDB.h>
#include <Inventor/SoFullPath.h>
#include <Inventor/SoInput.h>
#include <Inventor/SoPrimitiveVertex.h>
#include <Inventor/VRMLnodes/SoVRMLAppearance.h>
#include <Inventor/VRMLnodes/SoVRMLImageTexture.h>
#include <Inventor/VRMLnodes/SoVRMLInline.h>
#include <Inventor/VRMLnodes/SoVRMLShape.h>
#include <Inventor/actions/SoCallbackAction.h>
#include <Inventor/elements/SoMultiTextureEnabledElement.h>
#include <Inventor/errors/SoReadError.h>
#include <Inventor/nodes/SoSeparator.h>
#include <Inventor/nodes/SoShape.h>

#include <algorithm>
#include <map>
#include <new>
#include <string>
#include <vector>

#include "common/glb.h"

namespace {

using Action = SoCallbackAction;

struct Vertices {
    std::vector<float> positions, normals, uvs, colors;
};

struct Walk {
    std::map<const SoNode *, int> textures;
    int texture = GLB_NONE; /* of the VRML97 Shape that is being visited */
    bool bare = false;      /* that Shape has no material */
    Vertices by_corners[4];
    std::string complaint; /* Coin's first */
};

void append(std::vector<float> &values, const SbVec3f &vector) {
    values.insert(values.end(), vector.getValue(), vector.getValue() + 3);
}

struct Paint {
    SbColor ambient, diffuse, specular, emissive;
    float shininess = 0, transparency = 0;

    Paint(const Action *action, int index) {
        action->getMaterial(ambient, diffuse, specular, emissive, shininess, transparency, index);
    }
};

void add_vertices(void *user, Action *action, std::initializer_list<const SoPrimitiveVertex *> corners) {
    Walk &walk = *static_cast<Walk *>(user);
    Vertices &vertices = walk.by_corners[corners.size()];
    for (const SoPrimitiveVertex *corner : corners) {
        append(vertices.positions, corner->getPoint());
        append(vertices.colors, Paint(action, corner->getMaterialIndex()).diffuse);
        if (corners.size() == 3)
            append(vertices.normals, corner->getNormal());
        if (walk.texture != GLB_NONE) {
            SbVec4f uv;
            action->getTextureMatrix().multVecMatrix(corner->getTextureCoords(), uv);
            vertices.uvs.insert(vertices.uvs.end(), {uv[0], 1 - uv[1]});
        }
    }
}

int texture_of(Walk &walk, SoNode *node) {
    auto *image = dynamic_cast<SoVRMLImageTexture *>(node);
    if (!image || image->url.getNum() == 0 || image->url[0].getLength() == 0)
        return GLB_NONE;
    auto [known, is_new] = walk.textures.try_emplace(image);
    if (is_new)
        known->second = glb_add_texture(glb_add_side_image(image->url[0].getString()),
                                        image->repeatS.getValue() ? GLB_REPEAT : GLB_CLAMP,
                                        image->repeatT.getValue() ? GLB_REPEAT : GLB_CLAMP);
    return known->second;
}

Action::Response enter_shape(void *user, Action *, const SoNode *node) {
    Walk &walk = *static_cast<Walk *>(user);
    auto *appearance =
        dynamic_cast<SoVRMLAppearance *>(static_cast<const SoVRMLShape *>(node)->appearance.getValue());
    walk.texture = appearance ? texture_of(walk, appearance->texture.getValue()) : GLB_NONE;
    walk.bare = !appearance || !appearance->material.getValue();
    return Action::CONTINUE;
}

/* Coin works out UVs only under a texture that it has loaded, and here it can load none. */
Action::Response enter_geometry(void *user, Action *action, const SoNode *node) {
    if (static_cast<Walk *>(user)->texture != GLB_NONE)
        SoMultiTextureEnabledElement::set(action->getState(), const_cast<SoNode *>(node), 0, true);
    return Action::CONTINUE;
}

/* Coin gives a Color node's colours as the diffuse one. If they vary, they stay with the vertices. */
int paint(const Walk &walk, const Action *action, Vertices &vertices, int corners) {
    std::vector<float> &colors = vertices.colors;
    Paint first(action, 0);
    const SbColor unset(0.8F, 0.8F, 0.8F);
    SbColor color(colors.data());
    bool varies = !std::equal(colors.begin() + 3, colors.end(), colors.begin());
    if (varies && walk.texture == GLB_NONE) {
        std::transform(colors.begin(), colors.end(), colors.begin(), glb_linear);
        color.setValue(1, 1, 1);
    } else {
        colors.clear();
        if (walk.bare && walk.texture == GLB_NONE && color.equals(unset, 1e-4F))
            return GLB_NONE;
    }
    glb_material material = glb_default_material();
    for (int i = 0; i < 3; i++) {
        material.color[i] = glb_linear(color[i]);
        material.emissive[i] = colors.empty() || corners == 3 ? glb_linear(first.emissive[i]) : 0;
    }
    material.color[3] = 1 - first.transparency;
    material.color_map.texture = walk.texture;
    material.masked = true;
    return glb_add_material(&material);
}

const char *nearest_name(const SoPath *path) {
    const auto *full = reinterpret_cast<const SoFullPath *>(path);
    for (int i = full->getLength() - 1; i >= 0; i--)
        if (full->getNode(i)->getName().getLength() > 0)
            return full->getNode(i)->getName().getString();
    return nullptr;
}

const float *data_or_null(const std::vector<float> &values) {
    return values.empty() ? nullptr : values.data();
}

Action::Response leave_geometry(void *user, Action *action, const SoNode *) {
    Walk &walk = *static_cast<Walk *>(user);
    int mesh = GLB_NONE;
    for (int corners = 3; corners >= 1; corners--) {
        Vertices vertices = std::move(walk.by_corners[corners]);
        walk.by_corners[corners] = {};
        if (vertices.positions.empty())
            continue;
        glb_primitive primitive{};
        primitive.material = paint(walk, action, vertices, corners);
        primitive.vertex_count = vertices.positions.size() / 3;
        primitive.positions = vertices.positions.data();
        primitive.normals = data_or_null(vertices.normals);
        primitive.colors = data_or_null(vertices.colors);
        primitive.uvs[0] = data_or_null(vertices.uvs);
        primitive.corners = corners;
        mesh = mesh == GLB_NONE ? glb_add_mesh() : mesh;
        glb_add_primitive(mesh, &primitive);
    }
    double rows[16];
    for (int i = 0; i < 16; i++)
        rows[i] = action->getModelMatrix()[i % 4][i / 4]; /* Coin's multiply row vectors */
    if (mesh != GLB_NONE)
        glb_add_node(GLB_NONE, nearest_name(action->getCurPath()), rows, mesh);
    return Action::CONTINUE;
}

Action::Response skip_inline(void *, Action *, const SoNode *node) {
    const SoMFString &url = static_cast<const SoVRMLInline *>(node)->url;
    if (url.getNum() > 0)
        glb_warn("left out the Inline \"%.80s\"; export the scene as one file", url[0].getString());
    return Action::PRUNE;
}

/* Coin says "Coin read error: CAUSE\n\tOccurred at line 12 in FILE". */
void note_complaint(const SoError *error, void *user) {
    std::string &complaint = static_cast<Walk *>(user)->complaint;
    std::string text = error->getDebugString().getString();
    size_t start = text.find(": ") + 2, end = text.find('\n'), line = text.find("at line ");
    if (!complaint.empty() || start > end || text.find("Could not find") != std::string::npos)
        return;
    complaint = text.substr(start, end - start);
    if (line != std::string::npos)
        complaint += " (line " + std::to_string(strtol(&text[line + strlen("at line ")], nullptr, 10)) + ")";
}

} // namespace

void convert(const converter_input *input) {
    std::set_new_handler(converter_fail_for_memory);
    Walk walk;
    SoDB::init();
    SoReadError::setHandlerCallback(note_complaint, &walk);
    SoVRMLInline::setReadAsSoFile(false);
    SoInput source;
    source.setBuffer(input->data, input->size);
    SoSeparator *root = SoDB::readAll(&source);
    if (!root)
        converter_fail(IO_EXIT_UNREADABLE, "Coin cannot read the file: %.240s; export it again, or as GLB",
                       walk.complaint.c_str());
    root->ref();

    using Corner = const SoPrimitiveVertex *;
    Action action;
    SoType geometry = SoShape::getClassTypeId();
    action.addPreCallback(SoVRMLInline::getClassTypeId(), skip_inline, nullptr);
    action.addPreCallback(SoVRMLShape::getClassTypeId(), enter_shape, &walk);
    action.addPreCallback(geometry, enter_geometry, &walk);
    action.addPostCallback(geometry, leave_geometry, &walk);
    action.addTriangleCallback(
        geometry,
        [](void *user, Action *at, Corner a, Corner b, Corner c) {
            add_vertices(user, at, {a, b, c});
        },
        &walk);
    action.addLineSegmentCallback(
        geometry,
        [](void *user, Action *at, Corner a, Corner b) {
            add_vertices(user, at, {a, b});
        },
        &walk);
    action.addPointCallback(
        geometry, [](void *user, Action *at, Corner a) { add_vertices(user, at, {a}); }, &walk);
    action.apply(root);
    glb_set_up("y");
    glb_set_units(1);
    glb_finish();
}
