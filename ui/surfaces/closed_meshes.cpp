#include "ui/surfaces/closed_meshes.hpp"

#include "ui/surfaces/surfaces.hpp"

#include <vtkCellArray.h>

namespace tarn::surfaces {
namespace {

/// Smoothing cuts corners, and a thin object is mostly corners. This moves every point outwards by the same fraction of
/// a voxel, until the surface encloses `voxels` of them.
void inflateTo(Mesh& mesh, double voxels, const Grid& grid) {
    constexpr double kFurthest = 0.6;
    const double handedness = grid.isRightHanded() ? 1 : -1;
    std::vector<Vec3> points(mesh.points.size());
    std::ranges::transform(mesh.points, points.begin(),
                           [&](const auto& p) { return grid.toVoxel({p[0], p[1], p[2]}); });
    std::vector<Vec3> outward(points.size());
    for (const auto& [a, b, c] : mesh.triangles) {
        const Vec3 normal = cross(points[b] - points[a], points[c] - points[a]) * handedness;
        for (const std::uint32_t corner : {a, b, c}) {
            outward[corner] = outward[corner] + normal;
        }
    }
    for (Vec3& direction : outward) {
        direction = length(direction) > 0 ? normalised(direction) : Vec3();
    }
    const auto enclosed = [&](double distance) {
        const auto moved = [&](std::uint32_t i) { return points[i] + outward[i] * distance - points.front(); };
        double sum = 0;
        for (const auto& [a, b, c] : mesh.triangles) {
            sum += dot(moved(a), cross(moved(b), moved(c)));
        }
        return handedness * sum / 6;
    };
    if (enclosed(0) >= 0.98 * voxels) {
        return;
    }
    double distance = kFurthest / 2;
    for (int halving = 2; halving < 12; ++halving) {
        distance += std::ldexp(enclosed(distance) < voxels ? kFurthest : -kFurthest, -halving);
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Vec3 point = grid.toPatient(points[i] + outward[i] * distance);
        mesh.points[i] = {static_cast<float>(point[0]), static_cast<float>(point[1]), static_cast<float>(point[2])};
    }
}

} // namespace

std::vector<Mesh> closedMeshes(const LabelMap& labels, const Grid& grid, Progress& progress) {
    progress.begin("Trace surfaces");
    std::map<Label, std::vector<vtkSmartPointer<vtkPolyData>>> pieces;
    const Surfaces surfaces = buildSurfaces(labels, grid, {}, progress, {.isFull = true});
    for (const auto& slab : surfaces.slabs) {
        for (const auto& [label, piece] : *slab) {
            pieces[label].push_back(piece);
        }
    }
    std::vector<Mesh> meshes;
    const auto sizes = labels.voxelCounts();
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
        inflateTo(mesh, static_cast<double>(sizes.at(label)), grid);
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
