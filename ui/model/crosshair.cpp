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

QJsonArray toJson(const Vec3& vector) {
    return {vector[0], vector[1], vector[2]};
}

Vec3 toVector(const QJsonValue& stored) {
    return {stored[0].toDouble(), stored[1].toDouble(), stored[2].toDouble()};
}

bool areOrthonormal(const Directions& axes) {
    constexpr double kSlack = 1e-6;
    return std::abs(length(axes[0]) - 1) < kSlack && std::abs(length(axes[1]) - 1) < kSlack &&
           std::abs(dot(axes[0], axes[1])) < kSlack && length(cross(axes[0], axes[1]) - axes[2]) < kSlack;
}

} // namespace

Crosshair::Crosshair(const OpenDocument& document) {
    connect(&document, &OpenDocument::opened, this, [this, &document] {
        extent_ = document.grid().extent;
        position_ = anatomicalCentre(document.grid());
        point_ = centreOf(position_);
        axes_ = kIndexAxes;
        activeAxis_ = nearestAxes(document.grid())[2].axis;
        hover_.reset();
    });
    connect(&document, &OpenDocument::settled, this, &Crosshair::moved);
    connect(this, &Crosshair::moved, this, &Crosshair::probeMoved);
    connect(&document, &OpenDocument::savingView, this, [this](QJsonObject* view) {
        view->insert("crosshair", QJsonArray{position_[0], position_[1], position_[2]});
        if (isTurned()) {
            view->insert("turned", QJsonArray{toJson(point_), toJson(axes_[0]), toJson(axes_[1]), toJson(axes_[2])});
        }
    });
    connect(&document, &OpenDocument::restoringView, this,
            [this, &document](const QJsonObject& view) { restore(view, document.isWhollyAtHand()); });
}

void Crosshair::restore(const QJsonObject& view, bool mayTurn) {
    const QJsonValue voxel = view["crosshair"];
    moveTo({voxel[0].toInt(position_[0]), voxel[1].toInt(position_[1]), voxel[2].toInt(position_[2])});
    const QJsonValue turned = view["turned"];
    const Directions axes{toVector(turned[1]), toVector(turned[2]), toVector(turned[3])};
    if (mayTurn && areOrthonormal(axes)) {
        axes_ = axes;
        moveToPoint(toVector(turned[0]));
        emit moved();
    }
}

void Crosshair::moveToPoint(const Vec3& voxel) {
    Vec3 inside;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        inside[axis] = std::clamp(voxel[axis], 0.0, extent_[axis] - 1.0);
    }
    position_ = nearestVoxel(inside);
    inside = isTurned() ? inside : centreOf(position_);
    if (std::exchange(point_, inside) != inside) {
        emit moved();
    }
}

void Crosshair::turn(const Vec3& from, const Vec3& to) {
    if (from != to && dot(from, to) > -0.99) {
        for (Vec3& axis : axes_) {
            axis = normalised(turnedLike(axis, from, to));
        }
        emit moved();
    }
}

void Crosshair::straighten() {
    axes_ = kIndexAxes;
    point_ = centreOf(position_);
    emit moved();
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
