/* frusta-cad: STEP and IGES, by Open CASCADE. The option is the tolerance, as a share of the diagonal. */
#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <OSD.hxx>
#include <RWMesh_FaceIterator.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <Standard_ArrayStreamBuffer.hxx>
#include <Standard_ErrorHandler.hxx>
#include <StepShape_SolidModel.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFDoc_VisMaterial.hxx>
#include <XCAFPrs_DocumentExplorer.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <map>
#include <string>
#include <vector>

#include "common/glb.h"

namespace {

constexpr double DEFAULT_TOLERANCE = 1e-3;
constexpr double DEFAULT_ANGLE = 0.5; /* radians between neighbouring facets */

using Document = Handle(TDocStd_Document);
using SolidNames = std::map<const TopoDS_TShape *, std::string>;

/* ---- Reading ------------------------------------------------------------------------------------------ */

[[noreturn]] void refuse(const char *cause) {
    converter_fail(IO_EXIT_UNREADABLE, "%s; export it again", cause);
}

SolidNames name_solids(const Handle(Transfer_TransientProcess) & process) {
    SolidNames names;
    for (int i = 1; i <= process->NbMapped(); i++) {
        auto solid = Handle(StepShape_SolidModel)::DownCast(process->Mapped(i));
        if (solid && solid->Name() && strcmp(solid->Name()->ToCString(), "NONE") != 0)
            names[TransferBRep::ShapeResult(process->MapItem(i)).TShape().get()] = solid->Name()->ToCString();
    }
    return names;
}

/* The readers are never destroyed, since taking their models apart is slow and the process is about to end. */
SolidNames read_step(const converter_input &input, Document &document) {
    static const char last_word[] = "END-ISO-10303-21";
    if (!memmem(input.data, input.size, last_word, strlen(last_word)))
        converter_fail(IO_EXIT_UNREADABLE, "the file is cut short, with no %s; upload it again", last_word);
    static auto *reader = new STEPCAFControl_Reader;
    reader->SetGDTMode(false);
    reader->SetViewMode(false);
    reader->SetPropsMode(false);
    Standard_ArrayStreamBuffer buffer(input.data, input.size);
    std::istream stream(&buffer);
    if (reader->ChangeReader().ReadStream("", stream) != IFSelect_RetDone)
        refuse("Open CASCADE cannot parse the file");
    if (!reader->Transfer(document))
        refuse("Open CASCADE finds no shape in the file");
    return name_solids(reader->ChangeReader().WS()->TransferReader()->TransientProcess());
}

void read_iges(Document &document) {
    static auto *reader = new IGESCAFControl_Reader;
    reader->SetReadVisible(true);
    if (reader->ReadFile("") != IFSelect_RetDone) /* with no name, it reads the standard input */
        refuse("Open CASCADE cannot parse the file");
    if (!reader->Transfer(document))
        refuse("Open CASCADE finds no shape in the file");
}

/* A curve's distance from its chord goes with the square of the angle. */
TopoDS_Shape tessellate(const Document &document, double tolerance) {
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
    BRep_Builder builder;
    TopoDS_Compound whole;
    builder.MakeCompound(whole);
    for (const TDF_Label &root : roots)
        builder.Add(whole, XCAFDoc_ShapeTool::GetShape(root));
    Bnd_Box box;
    BRepBndLib::Add(whole, box, false);
    if (box.IsOpen())
        box = box.FinitePart();
    if (box.IsVoid())
        refuse("Open CASCADE finds no shape in the file");
    double distance = std::max(tolerance * std::sqrt(box.SquareExtent()), 10 * Precision::Confusion());
    double angle = std::min(DEFAULT_ANGLE * std::sqrt(tolerance / DEFAULT_TOLERANCE), 1.0);
    BRepMesh_IncrementalMesh mesher(whole, distance, false, angle, false);
    return whole;
}

/* ---- Meshes ------------------------------------------------------------------------------------------- */

struct Surface {
    std::vector<float> positions, normals;
    std::vector<uint32_t> indices;
};

struct Solid {
    std::string name;
    int mesh;
};

void append(std::vector<float> &values, const gp_XYZ &point) {
    for (int axis = 1; axis <= 3; axis++)
        values.push_back(static_cast<float>(point.Coord(axis)));
}

void append_face(Surface &surface, const RWMesh_FaceIterator &face) {
    int first = static_cast<int>(surface.positions.size() / 3) - face.NodeLower();
    for (int i = face.NodeLower(); i <= face.NodeUpper(); i++) {
        append(surface.positions, face.NodeTransformed(i).XYZ());
        append(surface.normals, face.HasNormals() ? face.NormalTransformed(i).XYZ() : gp_XYZ());
    }
    for (int i = face.ElemLower(); i <= face.ElemUpper(); i++)
        for (int corner = 1; corner <= 3; corner++)
            surface.indices.push_back(static_cast<uint32_t>(first + face.TriangleOriented(i).Value(corner)));
}

void add_surface(int mesh, const Surface &surface, int corners, int material) {
    glb_primitive primitive{};
    primitive.vertex_count = surface.positions.size() / 3;
    primitive.positions = surface.positions.data();
    primitive.normals = surface.normals.empty() ? nullptr : surface.normals.data();
    primitive.indices = surface.indices.data();
    primitive.index_count = surface.indices.size();
    primitive.corners = corners;
    primitive.material = material;
    glb_add_primitive(mesh, &primitive);
}

int material_of(const XCAFPrs_Style &style) {
    if (!style.IsSetColorSurf() && !style.Material())
        return GLB_NONE;
    Quantity_ColorRGBA color =
        style.IsSetColorSurf() ? style.GetColorSurfRGBA() : style.Material()->BaseColor();
    glb_material material = glb_default_material();
    const NCollection_Vec4<float> &linear = color;
    std::copy_n(linear.GetData(), 4, material.color);
    return glb_add_material(&material);
}

/* The meshes of a part: one for each of its solids, and one for the faces that belong to none. */
std::vector<Solid> mesh_part(const XCAFPrs_DocumentNode &part, const SolidNames &names) {
    std::vector<Solid> solids;
    NCollection_DataMap<TopoDS_Shape, size_t, TopTools_ShapeMapHasher> owners;
    for (TopExp_Explorer solid(XCAFDoc_ShapeTool::GetShape(part.RefLabel), TopAbs_SOLID); solid.More();
         solid.Next()) {
        for (TopExp_Explorer face(solid.Current(), TopAbs_FACE); face.More(); face.Next())
            owners.Bind(face.Current(), solids.size());
        auto named = names.find(solid.Current().TShape().get());
        solids.push_back({named == names.end() ? "" : named->second, GLB_NONE});
    }
    solids.push_back({"", GLB_NONE});
    std::map<std::pair<size_t, int>, Surface> surfaces; /* by solid and material */
    TopLoc_Location own = XCAFDoc_ShapeTool::GetShape(part.RefLabel).Location();
    for (RWMesh_FaceIterator face(part.RefLabel, TopLoc_Location(), true, part.Style); face.More();
         face.Next()) {
        const size_t *owner = owners.Seek(face.Face().Moved(own));
        if (face.FaceStyle().IsVisible())
            append_face(surfaces[{owner ? *owner : solids.size() - 1, material_of(face.FaceStyle())}], face);
    }
    for (const auto &[key, surface] : surfaces) {
        Solid &solid = solids[key.first];
        if (solid.mesh == GLB_NONE)
            solid.mesh = glb_add_mesh();
        add_surface(solid.mesh, surface, 3, key.second);
    }
    auto is_empty = [](const Solid &solid) { return solid.mesh == GLB_NONE; };
    solids.erase(std::remove_if(solids.begin(), solids.end(), is_empty), solids.end());
    return solids;
}

/* For a file with no faces. Beside faces, curves are construction lines that nobody wants drawn. */
void add_curves(const TopoDS_Shape &whole) {
    Surface lines;
    for (TopExp_Explorer edge(whole, TopAbs_EDGE); edge.More(); edge.Next()) {
        TopLoc_Location place;
        const Handle(Poly_Polygon3D) &path = BRep_Tool::Polygon3D(TopoDS::Edge(edge.Current()), place);
        for (int i = 1; path && i <= path->NbNodes(); i++) {
            auto added = static_cast<uint32_t>(lines.positions.size() / 3);
            append(lines.positions, path->Nodes()(i).Transformed(place).XYZ());
            if (i > 1)
                lines.indices.insert(lines.indices.end(), {added - 1, added});
        }
    }
    int mesh = glb_add_mesh();
    add_surface(mesh, lines, 2, GLB_NONE);
    glb_add_node(GLB_NONE, nullptr, nullptr, mesh);
}

/* ---- The assembly ------------------------------------------------------------------------------------- */

std::string name_of(const TDF_Label &label) {
    Handle(TDataStd_Name) name;
    return label.FindAttribute(TDataStd_Name::GetID(), name) ? TCollection_AsciiString(name->Get()).ToCString()
                                                             : "";
}

int add_node(int parent, const XCAFPrs_DocumentNode &node, const std::vector<Solid> &solids) {
    double rows[16] = {0};
    rows[15] = 1;
    for (int i = 0; i < 12; i++)
        rows[i] = node.LocalTrsf.Transformation().Value(i / 4 + 1, i % 4 + 1);
    std::string name = name_of(node.RefLabel);
    int added = glb_add_node(parent, name.c_str(), rows, solids.size() == 1 ? solids[0].mesh : GLB_NONE);
    for (size_t i = 0; solids.size() > 1 && i < solids.size(); i++) {
        std::string own = solids[i].name.empty() ? name + " " + std::to_string(i + 1) : solids[i].name;
        glb_add_node(added, own.c_str(), nullptr, solids[i].mesh);
    }
    return added;
}

void add_assembly(const Document &document, const SolidNames &names) {
    std::map<std::pair<int, int>, std::vector<Solid>> parts; /* by label and inherited material */
    std::vector<int> path;
    for (XCAFPrs_DocumentExplorer tree(document, XCAFPrs_DocumentExplorerFlags_None); tree.More();
         tree.Next()) {
        const XCAFPrs_DocumentNode &node = tree.Current();
        path.resize(tree.CurrentDepth());
        int parent = path.empty() ? GLB_NONE : path.back();
        if (node.IsAssembly) {
            path.push_back(add_node(parent, node, {}));
        } else if (node.Style.IsVisible()) {
            auto [part, is_new] = parts.try_emplace({node.RefLabel.Tag(), material_of(node.Style)});
            if (is_new)
                part->second = mesh_part(node, names);
            add_node(parent, node, part->second);
        }
    }
}

void convert_shapes(const converter_input &input) {
    static auto *document = new Document(new TDocStd_Document("BinXCAF"));
    SolidNames names;
    if (strcmp(input.format, "step") == 0)
        names = read_step(input, *document);
    else
        read_iges(*document);
    TopoDS_Shape whole =
        tessellate(*document, input.option ? strtod(input.option, nullptr) : DEFAULT_TOLERANCE);
    size_t faces = 0, failed = 0;
    for (TopExp_Explorer face(whole, TopAbs_FACE); face.More(); face.Next(), faces++) {
        TopLoc_Location place;
        failed += !BRep_Tool::Triangulation(TopoDS::Face(face.Current()), place);
    }
    if (failed)
        glb_warn("left out %zu of the %zu faces, which Open CASCADE cannot tessellate", failed, faces);
    if (faces)
        add_assembly(*document, names);
    else
        add_curves(whole);
}

} // namespace

void convert(const converter_input *input) {
    std::set_new_handler(converter_fail_for_memory);
    OSD::SetSignal(false); /* a fault in one face then costs that face */
    try {
        OCC_CATCH_SIGNALS
        convert_shapes(*input);
    } catch (const Standard_OutOfMemory &) {
        converter_fail_for_memory();
    } catch (const Standard_Failure &failure) {
        converter_fail(IO_EXIT_UNREADABLE, "Open CASCADE fails on the file: %.200s; export it again, or as GLB",
                       failure.GetMessageString());
    }
    glb_set_up("z");
    glb_set_units(1e-3);
    glb_finish();
}
