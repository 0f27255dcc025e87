#include "ui/features/markers/markers.hpp"

#include "core/methods/marker_method.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/parameter_fields.hpp"

#include <QComboBox>
#include <QDoubleSpinBox>
#include <QGridLayout>

namespace tarn::ui {
namespace {

class MethodForm : public QWidget {
public:
    explicit MethodForm(OpenDocument& document)
        : document_(&document), method_(choiceBox("method", tr("Method"), {})), advice_(hintLabel()),
          fields_(new ParameterFields(markerParameters(), this)) {
        auto* const layout = new QGridLayout(this);
        layout->setContentsMargins({});
        layout->addWidget(method_, 0, 0, 1, 2);
        layout->addWidget(advice_, 1, 0, 1, 2);
        for (const MarkerMethod& method : markerMethods()) {
            method_->addItem(toQt(method.title));
            // One method's controls are shown at a time, so they may share their cells with another's.
            for (int cell = 4; const auto& [parameter, control] : fields_->all()) {
                if (includes(method.parameters, parameter.id)) {
                    layout->addWidget(control, cell / 2, cell % 2);
                    ++cell;
                }
            }
        }
        for (QDoubleSpinBox* const number : findChildren<QDoubleSpinBox*>()) {
            number->setPrefix(number->accessibleName() + ' ');
            number->setKeyboardTracking(false);
        }

        connect(method_, &QComboBox::currentIndexChanged, this, [this](int index) {
            rememberMethod(static_cast<SegmentationMethod>(index));
            store();
        });
        connect(fields_, &ParameterFields::changed, this, &MethodForm::store);
        connect(&document, &OpenDocument::changed, this, &MethodForm::showSettings);
    }

private:
    void store() {
        document_->edit(tr("Change Method"), [this](Annotation& a) {
            chooseMethod(a.settings, static_cast<SegmentationMethod>(method_->currentIndex()));
            assign(a.settings, fields_->values());
        });
    }

    void showSettings() {
        const SegmentationSettings& settings = document_->annotation().settings;
        const MarkerMethod& method = descriptionOf(settings.method);
        const QSignalBlocker blocker(method_);
        method_->setCurrentIndex(static_cast<int>(settings.method));
        advice_->setText(toQt(method.advice));
        fields_->show(valuesOf(settings));
        for (const auto& [parameter, control] : fields_->all()) {
            control->setVisible(includes(method.parameters, parameter.id));
        }
    }

    OpenDocument* document_;
    QComboBox* method_;
    QLabel* advice_;
    ParameterFields* fields_;
};

} // namespace

QWidget* makeMethodForm(OpenDocument& document) {
    return new MethodForm(document);
}

} // namespace tarn::ui
