#include "ui/shell/option_dialog.hpp"

#include "ui/shell/widgets.hpp"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLineEdit>

namespace tarn::ui {

OptionDialog::OptionDialog(QWidget& window, const QString& title, const QString& explanation)
    : QDialog(&window), form_(new QFormLayout(this)),
      buttons_(new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel)) {
    setWindowTitle(title);
    form_->setSizeConstraint(QLayout::SetFixedSize);
    form_->setVerticalSpacing(10);
    QLabel* const hint = hintLabel(explanation);
    hint->setFixedWidth(380);
    form_->addRow(hint);
}

std::function<double()> OptionDialog::addNumber(const QString& id, const QString& name, ValueRange range, double value,
                                                const QString& suffix, bool whole) {
    auto* const box = named(new QDoubleSpinBox, id, name);
    const double magnitude = value == 0 ? 0 : std::floor(std::log10(std::abs(value)));
    box->setDecimals(whole ? 0 : static_cast<int>(std::clamp(1 - magnitude, 1.0, 12.0)));
    box->setSingleStep(std::max(whole ? 1.0 : 0.0, std::pow(10, magnitude) / 2));
    const double step = std::pow(10, -box->decimals());
    box->setRange(std::ceil(range.low / step - 1e-6) * step, range.high); // Qt would round it to below the least.
    box->setValue(value);
    box->setSuffix(suffix);
    addField(box);
    return [box] { return box->value(); };
}

std::function<int()> OptionDialog::addChoice(const QString& id, const QString& name, const QStringList& items) {
    QComboBox* const box = choiceBox(id, name, items);
    remember(*box);
    addField(box);
    return [box] { return box->currentIndex(); };
}

void OptionDialog::addField(QWidget* field) {
    field->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    form_->addRow(field->accessibleName(), field);
}

void OptionDialog::showOnlyFor(const QString& id, int index, const QStringList& fields) {
    const auto follow = [this, index, fields](int chosen) {
        for (const QString& field : fields) {
            form_->setRowVisible(findChild<QWidget*>(field), chosen == index);
        }
    };
    const auto* const choice = findChild<QComboBox*>(id);
    connect(choice, &QComboBox::currentIndexChanged, this, follow);
    follow(choice->currentIndex());
}

void OptionDialog::require(const QList<const QLineEdit*>& fields) {
    const auto follow = [this, fields] {
        buttons_->button(QDialogButtonBox::Ok)
            ->setEnabled(std::ranges::none_of(fields, &QString::isEmpty, &QLineEdit::text));
    };
    for (const QLineEdit* const field : fields) {
        connect(field, &QLineEdit::textChanged, this, follow);
    }
    follow();
}

bool OptionDialog::ask() {
    connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
    form_->addRow(buttons_);
    if (auto* const number = findChild<QDoubleSpinBox*>(); number != nullptr && number->isVisibleTo(this)) {
        number->setFocus();
        number->selectAll(); // So that typing replaces it.
    }
    return exec() == Accepted;
}

} // namespace tarn::ui
