#pragma once

#include "ui/widgets/parameter_fields.hpp"

#include <QDialog>

#include <functional>

class QDialogButtonBox;
class QFormLayout;
class QLineEdit;

namespace tarn::ui {

/// Asks for the few values that an operation needs.
class OptionDialog : public QDialog {
    Q_OBJECT

public:
    OptionDialog(QWidget& window, const QString& title, const QString& explanation);

    /// A row for each that applies. Lists start at what was chosen last time.
    const ParameterFields& add(const Parameters& parameters, ValueRange contrast = {}, bool wholeNumbers = false);
    /// `field` has its accessible name.
    void addField(QWidget* field);

    /// OK is offered only once these have some text.
    void require(const QList<const QLineEdit*>& fields);

    /// Returns false if the user cancels.
    bool ask();

private:
    QFormLayout* form_;
    QDialogButtonBox* buttons_;
};

} // namespace tarn::ui
