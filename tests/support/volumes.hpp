#pragma once

#include "core/io/image_files.hpp"
#include "core/volume/label_conversion.hpp"

#include <QTemporaryDir>

#include <random>

// Small volumes and files for tests.
namespace tarn::test {

using Labels = std::vector<Label>;

class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}

    /// Both ends are included.
    int between(int low, int high) { return std::uniform_int_distribution(low, high)(engine_); }
    bool chance(double probability) { return std::bernoulli_distribution(probability)(engine_); }
    Extent extent(int longest) { return {between(1, longest), between(1, longest), between(1, longest)}; }
    Index3 voxel(const Extent& e) { return {between(0, e[0] - 1), between(0, e[1] - 1), between(0, e[2] - 1)}; }

private:
    std::mt19937 engine_;
};

template <class T, class Value>
Volume makeVolume(const Grid& grid, const Value& valueAt) {
    Volume volume(grid, voxelTypeOf<T>());
    for (std::size_t i = 0; T & voxel : volume.writableVoxels<T>()) {
        voxel = static_cast<T>(valueAt(grid.extent.index(i++)));
    }
    return volume;
}

/// A volume of a single row.
template <class T>
Volume rowOf(const std::vector<T>& values) {
    return makeVolume<T>({{std::ssize(values), 1, 1}}, [&](Index3 v) { return values[v[0]]; });
}

template <class Value>
LabelMap makeLabels(const Extent& extent, const Value& labelAt) {
    return toLabelMap(makeVolume<Label>({extent}, labelAt));
}

[[nodiscard]] Labels dense(const LabelMap& labels);
[[nodiscard]] std::vector<double> valuesOf(const Volume& volume);

/// The 48 ways to store the voxels of `grid`: every order of the axes, each in both directions.
[[nodiscard]] std::vector<Grid> axisOrders(const Grid& grid);
[[nodiscard]] Volume onGrid(const Volume& volume, const Grid& grid);

/// 60 × 50 × 24 voxels of 1 × 1 × 2 mm, with a bright ball of radius 12 mm about voxel (20, 25, 12), and some noise.
[[nodiscard]] Volume ballPhantom();

[[nodiscard]] LabelMap ballAt(const Extent& extent, const Index3& centre, double radius, Label label = 1);
[[nodiscard]] double diceOf(const LabelMap& found, const LabelMap& truth);

/// A temporary folder.
class Scratch {
public:
    [[nodiscard]] std::filesystem::path path(const std::string& name) const;
    [[nodiscard]] QString qtPath(const QString& name) const { return folder_.filePath(name); }
    [[nodiscard]] QStringList entries() const;
    std::filesystem::path write(const std::string& name, const Volume& volume);
    std::filesystem::path writeBytes(const std::string& name, const std::string& bytes);
    [[nodiscard]] std::string readBytes(const std::string& name) const;
    [[nodiscard]] Scan read(const std::string& name) const;

private:
    QTemporaryDir folder_;
};

} // namespace tarn::test
