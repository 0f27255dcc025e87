#include "core/arrays/array_source.hpp"

#include "core/arrays/team.hpp"
#include "core/arrays/tiling.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/slice.hpp"

#include <cstring>

namespace tarn {
namespace {

class VolumeArray : public ArraySource {
public:
    explicit VolumeArray(const Volume& volume)
        : ArraySource({volume.grid(), volume.type(), volume.frameCount()}), volume_(volume) {}

    [[nodiscard]] Volume read(const Box& box) const override {
        if (box == Box::of(extent())) {
            return volume_;
        }
        Volume part = blank(box);
        StridedBlock::of(volume_, Box::of(extent())).copyInto(part, box);
        return part;
    }

    [[nodiscard]] std::optional<Volume> atHand() const override { return volume_; }

private:
    Volume volume_;
};

class ComputedArray : public ArraySource {
public:
    ComputedArray(const ArrayInfo& info, std::function<Volume(const Box&)> read)
        : ArraySource(info), read_(std::move(read)) {}

    [[nodiscard]] Volume read(const Box& box) const override { return read_(box).placedOn(info().grid.part(box)); }

private:
    std::function<Volume(const Box&)> read_;
};

} // namespace

SharedArray arrayOf(const Volume& volume) {
    return std::make_shared<const VolumeArray>(volume);
}

SharedArray arrayFrom(const ArrayInfo& info, std::function<Volume(const Box&)> read) {
    return std::make_shared<const ComputedArray>(info, std::move(read));
}

void forEachPart(const ArraySource& source, Progress& progress,
                 const std::function<void(const Volume&, const Box&)>& visit) {
    const Index3& chunk = source.info().chunk;
    const Tiling parts(source.extent(), chunk == Index3{1, 1, 1} ? Index3{source.extent()[0], 256, 4} : chunk);
    Team().share(parts.count(), threadCount(), progress,
                 [&](std::size_t part) { visit(source.read(parts.box(part)), parts.box(part)); });
}

Volume readInParallel(const ArraySource& source, const Box& box, Progress& progress) {
    constexpr std::size_t kPartBytes = 2'000'000;
    const ArrayInfo& info = source.info();
    Volume result(info.grid.part(box), info.type, info.frames);
    const std::size_t rows =
        kPartBytes / (info.bytesPerVoxel() * source.extent()[0] * info.chunk[1] * info.chunk[2]) + 1;
    const Tiling parts(source.extent(),
                       {source.extent()[0],
                        static_cast<int>(std::min<std::size_t>(rows * info.chunk[1], source.extent()[1])),
                        info.chunk[2]});
    const auto touched = parts.touching(box);
    Team().share(touched.size(), threadCount(), progress, [&](std::size_t i) {
        const Box part = parts.box(touched[i]).intersection(box);
        StridedBlock::of(source.read(part), part).copyInto(result, box);
    });
    return result;
}

StridedBlock StridedBlock::dense(std::span<const std::byte> bytes, const Box& box, std::size_t frames) {
    const Extent extent = box.extent();
    return {bytes, box, {1, extent.stride(1), extent.stride(2), extent.voxelCount()}, 0, frames};
}

StridedBlock StridedBlock::of(const Volume& volume, const Box& box) {
    return dense(volume.bytes(), box, volume.frameCount());
}

void StridedBlock::copyInto(Volume& target, const Box& targetBox) const {
    const Box common = box.intersection(targetBox);
    const Box rows = Slice{0, common.lower[0]}.of(common);
    const std::size_t length = common.upper[0] - common.lower[0];
    visitType(target.type(), [&]<class T>(T) {
        for (std::size_t frame = firstFrame; frame < std::min(firstFrame + frames, target.frameCount()); ++frame) {
            T* const out = &target.writableVoxels<T>()[frame * target.extent().voxelCount()];
            rows.forEach([&](const Index3& first) {
                const Index3 at = first - box.lower;
                const std::byte* const from =
                    &bytes[sizeof(T) * (at[0] * strides[0] + at[1] * strides[1] + at[2] * strides[2] +
                                        (frame - firstFrame) * strides[3])];
                T* const to = out + target.extent().offset(first - targetBox.lower);
                if (strides[0] == 1) {
                    std::memcpy(to, from, length * sizeof(T));
                    return;
                }
                for (std::size_t x = 0; x < length; ++x) {
                    std::memcpy(to + x, from + x * strides[0] * sizeof(T), sizeof(T));
                }
            });
        }
    });
}

} // namespace tarn
