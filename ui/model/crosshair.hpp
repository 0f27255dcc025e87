#pragma once

#include "ui/model/open_document.hpp"

namespace tarn::ui {

/// Where the user is looking.
class Crosshair : public QObject {
    Q_OBJECT

public:
    explicit Crosshair(const OpenDocument& document);

    [[nodiscard]] Index3 position() const { return position_; }
    void moveTo(const Index3& voxel);
    [[nodiscard]] Slice sliceAcross(std::size_t axis) const { return {axis, position_[axis]}; }
    /// The slice that was last clicked in.
    [[nodiscard]] Slice activeSlice() const { return sliceAcross(activeAxis_); }
    void setActiveAxis(std::size_t axis) { activeAxis_ = axis; }
    /// The voxel under the pointer, or else under the crosshair.
    [[nodiscard]] Index3 probe() const { return hover_.value_or(position_); }
    void hover(std::optional<Index3> voxel);

signals:
    void moved();
    void probeMoved();
    /// The user clicked on a voxel with the crosshair tool, with Ctrl, or in the 3D view.
    void picked(const tarn::Index3& voxel, Qt::KeyboardModifiers modifiers);

private:
    Extent extent_;
    Index3 position_{};
    std::size_t activeAxis_ = 2;
    std::optional<Index3> hover_;
};

} // namespace tarn::ui
