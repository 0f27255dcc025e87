#include "tests/support/volumes.hpp"

#include "core/volume/resample.hpp"

#include <QDir>

#include <fstream>

namespace tarn::test {

Labels dense(const LabelMap& labels) {
    Labels values(labels.extent().voxelCount());
    labels.read(0, values);
    return values;
}

std::vector<double> valuesOf(const Volume& volume) {
    return volume.visit([](auto voxels) { return std::vector<double>(voxels.begin(), voxels.end()); });
}

std::vector<Grid> axisOrders(const Grid& grid) {
    std::vector<Grid> grids;
    std::array<std::size_t, 3> order{0, 1, 2};
    do {
        for (unsigned flips = 0; flips < 8; ++flips) {
            std::array<Vec3, 3> steps;
            Vec3 corner;
            for (std::size_t axis = 0; axis < 3; ++axis) {
                const bool flipped = ((flips >> axis) & 1U) != 0;
                steps[axis] = grid.step(order[axis]) * (flipped ? -1 : 1);
                corner[order[axis]] = flipped ? grid.extent[order[axis]] - 1 : 0;
            }
            const Extent extent(grid.extent[order[0]], grid.extent[order[1]], grid.extent[order[2]]);
            grids.push_back(Grid::fromSteps(extent, steps, grid.toPatient(corner)));
        }
    } while (std::next_permutation(order.begin(), order.end()));
    return grids;
}

Volume onGrid(const Volume& volume, const Grid& grid) {
    Progress progress;
    return resample(volume, grid, Interpolation::Nearest, progress);
}

Volume ballPhantom() {
    Random random(1);
    return makeVolume<std::int16_t>({{60, 50, 24}, {1, 1, 2}}, [&](Index3 v) {
        return (std::hypot(v[0] - 20, v[1] - 25, 2 * (v[2] - 12)) <= 12 ? 300 : 0) + random.between(0, 20);
    });
}

LabelMap ballAt(const Extent& extent, const Index3& centre, double radius, Label label) {
    return makeLabels(extent, [&](Index3 v) { return length(centreOf(v - centre)) <= radius ? label : 0; });
}

double diceOf(const LabelMap& found, const LabelMap& truth) {
    return 2.0 * static_cast<double>(found.within(truth).labelledVoxels()) /
           static_cast<double>(found.labelledVoxels() + truth.labelledVoxels());
}

std::filesystem::path Scratch::path(const std::string& name) const {
    return std::filesystem::path(folder_.path().toStdString()) / name;
}

QStringList Scratch::entries() const {
    return QDir(folder_.path()).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot);
}

// NOLINTBEGIN(readability-make-member-function-const): they change the folder
std::filesystem::path Scratch::write(const std::string& name, const Volume& volume) {
    Progress progress;
    OutputFile file(path(name));
    writeVolume(file, volume, {}, progress);
    file.commit();
    return path(name);
}

std::filesystem::path Scratch::writeBytes(const std::string& name, const std::string& bytes) {
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
}
// NOLINTEND(readability-make-member-function-const)

std::string Scratch::readBytes(const std::string& name) const {
    std::string bytes(std::filesystem::file_size(path(name)), '\0');
    std::ifstream(path(name), std::ios::binary).read(bytes.data(), std::ssize(bytes));
    return bytes;
}

Scan Scratch::read(const std::string& name) const {
    Progress progress;
    return readScan(path(name), {}, progress);
}

} // namespace tarn::test
