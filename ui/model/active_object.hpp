#pragma once

#include "core/document/paint_over.hpp"
#include "ui/model/display.hpp"
#include "ui/model/notices.hpp"

namespace tarn::ui {

enum class Layer : std::uint8_t { Markers, Labels };
/// Of an object: an IN or OUT marker, or painting or erasing its label.
enum class Side : std::uint8_t { Inside, Outside };

/// The object that the tools work on. A function that takes another object means this one by default.
class ActiveObject : public QObject {
    Q_OBJECT

public:
    ActiveObject(OpenDocument& document, Display& display, Notices& notices);

    [[nodiscard]] Label label() const { return label_; }
    void set(Label object);

    /// For an OUT marker that starts at `voxel`. If an existing object is active and nowhere near, the user can only
    /// mean the one that is there.
    void aimOutMarkerAt(const Index3& voxel);

    [[nodiscard]] const PaintOver& paintOver() const { return paintOver_; }
    void setPaintOver(const PaintOver& choice);
    /// The part of `region` that this choice leaves to `object`. Locked and hidden objects are never painted over.
    [[nodiscard]] LabelMap paintable(const LabelMap& region, Label object) const;

    /// These tell the user why, if they return false.
    bool checkHasLabel();
    bool checkCanTurnTo(Label object);
    /// It is not locked, and no markers are lost by turning to it.
    bool checkEditable(std::optional<Label> object = {});
    bool checkPaintable(Layer layer, Side side, std::optional<Label> object = {});
    /// One undoable edit. Erasing takes only from the object itself.
    bool paint(const LabelMap& region, Layer layer, Side side, const QString& editName,
               std::optional<Label> object = {});

signals:
    /// Not sent when an edit removes the object, and the first one takes its place.
    void changed();
    void paintOverChanged();

private:
    void reset();
    void save(QJsonObject* view) const;
    void restore(const QJsonObject& view);

    OpenDocument* document_;
    Display* display_;
    Notices* notices_;
    Label label_ = 1;
    PaintOver paintOver_;
};

} // namespace tarn::ui
