#pragma once

#include "core/document/streamed_result.hpp"
#include "core/volume/slice.hpp"

#include <QObject>

namespace tarn::ui {

class JobRunner;
class Workspace;

/// For a result that stays on disk: the three slices through the crosshair, read in the background.
class StreamedSlices : public QObject {
    Q_OBJECT

public:
    struct Loaded {
        Slice slice;
        /// Both are one voxel thick. The segments are 32-bit labels.
        Volume image;
        Volume segments;
    };

    struct Voxel {
        double value;
        Label segment;
    };

    explicit StreamedSlices(Workspace& workspace);

    /// The last one across `axis` that arrived, if any did. It may not be the wanted one yet.
    [[nodiscard]] const std::shared_ptr<const Loaded>& across(std::size_t axis) const { return loaded_[axis]; }
    /// If it lies on one of them.
    [[nodiscard]] std::optional<Voxel> at(const Index3& voxel) const;

signals:
    void arrived();

private:
    void follow();

    Workspace* workspace_;
    JobRunner* reader_;
    /// For each axis, the slice and the frame that were last asked for.
    std::array<std::optional<std::pair<int, std::size_t>>, 3> wanted_;
    std::array<std::shared_ptr<const Loaded>, 3> loaded_;
};

} // namespace tarn::ui
