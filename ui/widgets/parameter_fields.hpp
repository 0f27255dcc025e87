#pragma once

#include "core/methods/parameter.hpp"

#include <QWidget>

namespace tarn::ui {

/// A control for each of the parameters that has a label. The caller lays them out, and so comes to own them.
class ParameterFields : public QObject {
    Q_OBJECT

public:
    struct Field {
        Parameter parameter;
        QWidget* control;
    };

    /// The last two describe the image on show.
    ParameterFields(const Parameters& parameters, QObject* parent, ValueRange contrast = {}, bool wholeNumbers = false);

    [[nodiscard]] const std::vector<Field>& all() const { return fields_; }
    /// Without those that do not apply.
    [[nodiscard]] Values values() const;
    [[nodiscard]] bool applies(const Parameter& parameter) const;
    /// Emits nothing.
    void show(const Values& values);

signals:
    void changed();

private:
    std::vector<Field> fields_;
};

} // namespace tarn::ui
