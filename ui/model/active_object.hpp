#pragma once

#include "ui/model/notices.hpp"
#include "ui/model/open_document.hpp"

namespace tarn::ui {

enum class Layer : std::uint8_t { Markers, Labels };
/// Of an object: an IN or OUT marker, or painting or erasing its label.
enum class Side : std::uint8_t { Inside, Outside };

/// The object that the tools work on. A function that takes another object means this one by default.
class ActiveObject : public QObject {
    Q_OBJECT

public:
    ActiveObject(OpenDocument& document, Notices& notices);

    [[nodiscard]] Label label() const { return label_; }
    void set(Label object);

    /// These tell the user why, if they return false.
    bool checkHasLabel();
    bool checkUnlocked(std::optional<Label> object = {});
    bool checkPaintable(Layer layer, Side side, std::optional<Label> object = {});
    /// One undoable edit.
    bool paint(const LabelMap& region, Layer layer, Side side, const QString& editName,
               std::optional<Label> object = {});

signals:
    /// Not sent when an edit removes the object, and the first one takes its place.
    void changed();

private:
    OpenDocument* document_;
    Notices* notices_;
    Label label_ = 1;
};

} // namespace tarn::ui
