#include "ui/features/tree/tree.hpp"

#include "core/hierarchy/hierarchy.hpp"
#include "core/io/image_files.hpp"
#include "core/methods/tree_parameters.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/parameter_fields.hpp"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>

#include <filesystem>

namespace tarn::ui {
namespace {

struct HierarchyRequest {
    /// Empty for the open scan.
    std::filesystem::path file;
    AffinityOptions affinities;
    HierarchyOptions thresholds;
};

/// Asks what to build a hierarchy from. It keeps its answers for the next time.
class HierarchyDialog : public QDialog {
public:
    explicit HierarchyDialog(QWidget* parent)
        : QDialog(parent), form_(new QFormLayout(this)),
          input_(choiceBox("hierarchyInput", tr("Input"),
                           {tr("This scan's intensities"), tr("This scan, which is a boundary map"),
                            tr("A boundary map in a file"), tr("Affinities in a file")})),
          file_(pathField("hierarchyFile", tr("File"), tr(".npy, .tif, .nii, .zarr or file.h5:/dataset"))),
          fields_(new ParameterFields(hierarchyParameters(), this)), problem_(hintLabel()) {
        setWindowTitle(tr("Build a Segment Tree"));
        setMinimumWidth(440);
        form_->addRow(
            hintLabel(tr("Splits the volume into small segments, and finds the order in which they merge. "
                         "Electron microscopy needs a boundary map or affinities. A larger minimum size gives "
                         "fewer segments; the other numbers can usually stay.")));
        std::vector<QWidget*> rows{input_, file_};
        std::ranges::transform(fields_->all(), std::back_inserter(rows), &ParameterFields::Field::control);
        for (QWidget* const field : rows) {
            field->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
            form_->addRow(field->objectName() == "invert" ? tr("Polarity") : field->accessibleName(), field);
        }
        remember(*findChild<QComboBox*>("linkage"));
        auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
        build_ = buttons->addButton(tr("Build"), QDialogButtonBox::AcceptRole);
        form_->addRow(problem_);
        form_->addRow(buttons);

        connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(input_, &QComboBox::currentIndexChanged, this, &HierarchyDialog::showDefaults);
        connect(file_, &QLineEdit::textChanged, this, &HierarchyDialog::validate);
        connect(fields_, &ParameterFields::changed, this, &HierarchyDialog::validate);
        showDefaults();
    }

    [[nodiscard]] HierarchyRequest request() const {
        return {readsFile() ? toPath(file_->text()) : "", affinityOptionsOf(fields_->values(), source()),
                hierarchyOptionsOf(fields_->values())};
    }

private:
    [[nodiscard]] AffinitySource source() const {
        using enum AffinitySource;
        return std::array{Intensity, Boundaries, Boundaries, Affinities}[input_->currentIndex()];
    }

    [[nodiscard]] bool readsFile() const { return input_->currentIndex() >= 2; }

    void showDefaults() {
        fields_->show(withHierarchyDefaults({}, source()));
        form_->setRowVisible(file_, readsFile());
        form_->setRowVisible(findChild<QWidget*>("invert"), source() != AffinitySource::Intensity);
        form_->setRowVisible(findChild<QWidget*>("channels"), source() == AffinitySource::Affinities);
        validate();
    }

    void validate() {
        const QString noFile = readsFile() && file_->text().isEmpty() ? tr("Choose a file.") : QString();
        const HierarchyOptions thresholds = request().thresholds;
        problem_->setText(thresholds.low > thresholds.high ? tr("Low is above High.") : noFile);
        build_->setEnabled(problem_->text().isEmpty());
    }

    QFormLayout* form_;
    QComboBox* input_;
    QLineEdit* file_;
    ParameterFields* fields_;
    QPushButton* build_ = nullptr;
    QLabel* problem_;
};

Affinities affinitiesFor(const HierarchyRequest& request, const Volume& image, Progress& progress) {
    if (request.file.empty()) {
        return {image, request.affinities, progress};
    }
    progress.begin("Read");
    const Volume volume = readVolumeOnGrid(request.file, image.grid(), progress);
    return concerning(request.file, [&] { return Affinities(volume, request.affinities, progress); });
}

} // namespace

TreeMenus addTreeMenus(OpenDocument& document, Jobs& jobs, Notices& notices, ActionRegistry& actions) {
    const auto build = [&, dialog = new HierarchyDialog(&actions.window())] {
        actions.action("showTreePanel")->trigger();
        if (dialog->exec() != QDialog::Accepted) {
            return;
        }
        jobs.computations().supersede(tr("Building the tree"), [&document, &notices, request = dialog->request(),
                                                                image = document.image()](Progress& progress) {
            const Affinities affinities = affinitiesFor(request, image, progress);
            return [&document, &notices, warnings = affinities.warnings(),
                    hierarchy =
                        std::make_shared<const Hierarchy>(buildHierarchy(affinities, request.thresholds, progress))] {
                document.edit(tr("Build Tree"), [&](Annotation& a) { a.setHierarchy(hierarchy); });
                emit notices.confirmed(
                    tr("Built a tree of %1 segments").arg(toQt(countText(hierarchy->segmentCount()))));
                notices.notify(warnings);
            };
        });
    };
    actions.add(Menu::Segment,
                {.id = "buildTree",
                 .text = tr("&Build Tree…"),
                 .shortcuts = {QKeySequence("Ctrl+B")},
                 .tip = tr("Split the volume into segments that can be merged")},
                build);
    actions.add(Menu::Segment,
                {.id = "findSegment",
                 .text = tr("&Find Segment"),
                 .shortcuts = {QKeySequence("Ctrl+G")},
                 .needs = Needs::Document},
                {});
    QMenu& menu = actions.menu(Menu::Segment);
    return {menu.addMenu(tr("Selected Se&gments")), menu.addMenu(tr("&Export from the Tree"))};
}

} // namespace tarn::ui
