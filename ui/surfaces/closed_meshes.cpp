#include "ui/surfaces/closed_meshes.hpp"

#include "ui/surfaces/surfaces.hpp"

#include <vtkCellArray.h>

namespace tarn::surfaces {

std::vector<Mesh> closedMeshes(const LabelMap& labels, const Grid& grid, Progress& progress) {
    progress.begin("Trace surfaces");
    std::map<Label, std::vector<vtkSmartPointer<vtkPolyData>>> pieces;
    const Surfaces surfaces = buildSurfaces(labels, grid, {}, progress, Detail::Full);
    for (const auto& slab : surfaces.slabs) {
        for (const auto& [label, piece] : *slab) {
            pieces[label].push_back(piece);
        }
    }
    std::vector<Mesh> meshes;
    const vtkNew<vtkIdList> corners;
    for (const auto& [label, parts] : pieces) {
        progress.throwIfCancelled();
        Mesh& mesh = meshes.emplace_back(Mesh{label, {}, {}});
        // Neighbouring slabs compute the points that they share to the same bits.
        std::map<std::array<float, 3>, std::uint32_t> before;
        for (const auto& part : parts) {
            decltype(before) own;
            std::vector<std::uint32_t> indexOf(part->GetNumberOfPoints());
            for (vtkIdType i = 0; i < part->GetNumberOfPoints(); ++i) {
                const double* const stored = part->GetPoint(i);
                const std::array point{static_cast<float>(stored[0]), static_cast<float>(stored[1]),
                                       static_cast<float>(stored[2])};
                const auto shared = before.find(point);
                own[point] = indexOf[i] =
                    shared != before.end() ? shared->second : static_cast<std::uint32_t>(mesh.points.size());
                if (shared == before.end()) {
                    mesh.points.push_back(point);
                }
            }
            before = std::move(own);
            for (vtkIdType cell = 0; cell < part->GetNumberOfPolys(); ++cell) {
                part->GetPolys()->GetCellAtId(cell, corners);
                mesh.triangles.push_back(
                    {indexOf[corners->GetId(0)], indexOf[corners->GetId(1)], indexOf[corners->GetId(2)]});
            }
        }
    }
    return meshes;
}

std::vector<Mesh> closedMeshes(const Layers& layers, const Grid& grid, Progress& progress) {
    std::vector<Mesh> meshes;
    for (const LabelMap& layer : packed(layers)) {
        std::ranges::move(closedMeshes(layer, grid, progress), std::back_inserter(meshes));
    }
    std::ranges::sort(meshes, {}, &Mesh::label);
    return meshes;
}

} // namespace tarn::surfaces
