#pragma once

#include "core/measure/intensity.hpp"

#include <QDialog>

#include <functional>

class QDialogButtonBox;
class QFormLayout;
class QLineEdit;

namespace tarn::ui {

/// Asks for the few values that an operation needs. Each add function returns the way to read its field.
class OptionDialog : public QDialog {
    Q_OBJECT

public:
    OptionDialog(QWidget& window, const QString& title, const QString& explanation);

    /// With as many decimals as `value`'s size calls for, or none if `whole`.
    std::function<double()> addNumber(const QString& id, const QString& name, ValueRange range, double value,
                                      const QString& suffix = {}, bool whole = false);
    std::function<int()> addChoice(const QString& id, const QString& name, const QStringList& items);
    /// `field` has its accessible name.
    void addField(QWidget* field);

    /// Shows `fields` only while the choice `id` is at `index`.
    void showOnlyFor(const QString& id, int index, const QStringList& fields);

    /// OK is offered only once these have some text.
    void require(const QList<const QLineEdit*>& fields);

    /// Returns false if the user cancels.
    bool ask();

private:
    QFormLayout* form_;
    QDialogButtonBox* buttons_;
};

} // namespace tarn::ui
