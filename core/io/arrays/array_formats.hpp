#pragma once

#include "core/arrays/array_source.hpp"
#include "core/document/scan.hpp"

#include <filesystem>
#include <functional>

namespace tarn {

// The formats that are read and written a part at a time. array_files.hpp chooses among them.

struct OpenArray {
    SharedArray voxels;
    Provenance provenance;
    /// The files and folders that hold the voxels. None if they have been read whole.
    std::vector<std::filesystem::path> files{};
};

[[nodiscard]] Scan readWhole(const OpenArray& array, Progress& progress);

/// Fills a file or folder that nobody takes for the result yet.
class ArrayWriter {
public:
    /// Every part that is written starts at a multiple of this along each axis, and ends at one or at the border.
    static constexpr int kChunkEdge = 64;

    ArrayWriter() = default;
    ArrayWriter(const ArrayWriter&) = delete;
    ArrayWriter& operator=(const ArrayWriter&) = delete;
    ArrayWriter(ArrayWriter&&) = delete;
    ArrayWriter& operator=(ArrayWriter&&) = delete;
    virtual ~ArrayWriter() = default;

    /// Threads may call it at once.
    virtual void write(const Box& box, const Volume& voxels) = 0;
    /// Called once, after all parts. It writes whatever makes readers take the result for one.
    virtual void finish() = 0;
};

struct WriteRequest {
    std::filesystem::path target;
    ArrayInfo info;
    /// Within a container.
    std::string dataset;
    bool isLabels = false;
    bool planar = false;
    LabelStyles styles{};
};

[[nodiscard]] OpenArray openNpy(const std::filesystem::path& path);
[[nodiscard]] std::unique_ptr<ArrayWriter> createNpy(const WriteRequest& request);

/// Without a name, the file has to have just one dataset.
[[nodiscard]] OpenArray openHdf5(const std::filesystem::path& path, const std::string& dataset);
[[nodiscard]] std::unique_ptr<ArrayWriter> createHdf5(const WriteRequest& request);
/// The name of anything in the file but `dataset`, or without one, but those that createHdf5() names by itself.
[[nodiscard]] std::optional<std::string> otherContentOfHdf5(const std::filesystem::path& path,
                                                            const std::string& dataset);

[[nodiscard]] OpenArray openZarr(const std::filesystem::path& folder);
/// OME-Zarr 0.4, with one scale.
[[nodiscard]] std::unique_ptr<ArrayWriter> createOmeZarr(const WriteRequest& request);

/// Neuroglancer's format, in its raw encoding.
[[nodiscard]] OpenArray openPrecomputed(const std::filesystem::path& folder);
[[nodiscard]] std::unique_ptr<ArrayWriter> createPrecomputed(const WriteRequest& request);

/// That format holds an origin only if it is a whole number of voxels.
[[nodiscard]] std::optional<Index3> voxelOffsetOf(const Grid& grid);

/// Calls `write(chunk's box, its voxels)` for each chunk in `box`. With `padded`, every chunk has the full size.
void forEachChunkOf(const Box& box, const Volume& voxels, const Index3& chunk, bool padded,
                    const std::function<void(const Box&, const Volume&)>& write);

/// kChunkEdge along each axis that is that long.
[[nodiscard]] Index3 chunkToWrite(const Extent& extent);

} // namespace tarn
