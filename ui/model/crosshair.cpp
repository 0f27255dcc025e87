#include "ui/model/crosshair.hpp"

#include "core/volume/orientation.hpp"

#include <QJsonArray>

namespace tarn::ui {
namespace {

/// The same place in the patient whichever way the axes run, also where an axis has two middle voxels.
Index3 anatomicalCentre(const Grid& grid) {
    Index3 centre{};
    for (const DirectedAxis& directed : nearestAxes(grid)) {
        const int count = grid.extent[directed.axis];
        centre[directed.axis] = directed.reversed ? count - 1 - count / 2 : count / 2;
    }
    return centre;
}

} // namespace

Crosshair::Crosshair(const OpenDocument& document) {
    connect(&document, &OpenDocument::opened, this, [this, &document] {
        extent_ = document.grid().extent;
        position_ = anatomicalCentre(document.grid());
        activeAxis_ = nearestAxes(document.grid())[2].axis;
        hover_.reset();
    });
    connect(&document, &OpenDocument::settled, this, &Crosshair::moved);
    connect(this, &Crosshair::moved, this, &Crosshair::probeMoved);
    connect(&document, &OpenDocument::savingView, this, [this](QJsonObject* view) {
        view->insert("crosshair", QJsonArray{position_[0], position_[1], position_[2]});
    });
    connect(&document, &OpenDocument::restoringView, this, [this](const QJsonObject& view) {
        const QJsonValue voxel = view["crosshair"];
        moveTo({voxel[0].toInt(position_[0]), voxel[1].toInt(position_[1]), voxel[2].toInt(position_[2])});
    });
}

void Crosshair::moveTo(const Index3& voxel) {
    if (const Index3 inside = extent_.clamp(voxel); std::exchange(position_, inside) != inside) {
        emit moved();
    }
}

void Crosshair::hover(std::optional<Index3> voxel) {
    if (voxel && !extent_.contains(*voxel)) {
        voxel.reset();
    }
    if (std::exchange(hover_, voxel) != voxel) {
        emit probeMoved();
    }
}

} // namespace tarn::ui
