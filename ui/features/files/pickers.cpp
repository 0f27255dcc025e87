#include "ui/features/files/files.hpp"

#include "ui/views/slice_layers.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/option_dialog.hpp"

#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QListWidget>

namespace tarn::ui {
namespace {

constexpr int kThumbnailSide = 80;

QIcon thumbnailOf(const Volume& slice, double ratio) {
    const auto axes = nearestAxes(slice.grid());
    const std::size_t across = std::ranges::find(axes, 2U, &DirectedAxis::axis) - axes.begin();
    const SlicePlane plane(slice.grid(), std::array{Plane::Sagittal, Plane::Coronal, Plane::Axial}[across]);
    const QSize pixels = QSize(kThumbnailSide, kThumbnailSide) * ratio;
    const QSizeF millimetres(plane.cells().width() * plane.cellMillimetres().width(),
                             plane.cells().height() * plane.cellMillimetres().height());
    QRectF area({}, millimetres.scaled(pixels, Qt::KeepAspectRatio));
    area.moveCenter(QRectF({}, pixels).center());
    const QPixmap picture = QPixmap::fromImage(composeSlice(
        {plane.cells(), greyLayer(slice, plane, 0, automaticContrast(slice)), {}, {}}, {}, pixels, area, 1));
    QIcon icon(picture);
    icon.addPixmap(picture, QIcon::Selected);
    return icon;
}

} // namespace

std::optional<std::size_t> pickSeries(QWidget& window, const std::vector<SeriesChoice>& series) {
    QDialog dialog(&window);
    dialog.setWindowTitle(tr("Choose a Series"));
    dialog.resize(560, 440);
    auto* const list = named(new QListWidget, "series", tr("Series"));
    list->setIconSize({kThumbnailSide, kThumbnailSide});
    list->setSpacing(2);
    for (const SeriesChoice& choice : series) {
        new QListWidgetItem(choice.middleSlice ? thumbnailOf(*choice.middleSlice, window.devicePixelRatio()) : QIcon(),
                            toQt(choice.summary), list);
    }
    list->setCurrentRow(
        static_cast<int>(std::ranges::max_element(series, {}, &SeriesChoice::sliceCount) - series.begin()));
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
    auto* const layout = new QVBoxLayout(&dialog);
    layout->addWidget(list);
    layout->addWidget(buttons);
    QObject::connect(list, &QListWidget::itemDoubleClicked, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    return dialog.exec() == QDialog::Accepted ? std::optional<std::size_t>(list->currentRow()) : std::nullopt;
}

std::optional<OpenRequest> pickTreeFiles(QWidget& window) {
    OptionDialog dialog(window, tr("Open Segments and Their Tree"),
                        tr("A large result stays on disk, and is read a slice at a time."));
    const auto add = [&](const QString& id, const QString& name, const QString& hint) {
        QLineEdit* const field = pathField(id, name, hint);
        dialog.addField(field);
        return field;
    };
    const QLineEdit* const segments =
        add("segmentsPath", tr("Segments"), tr(".zarr, .precomputed, .h5, .npy or a label volume"));
    const QLineEdit* const tree = add("treePath", tr("Tree"), ".csv");
    const QLineEdit* const image = add("imagePath", tr("Image"), tr("Optional"));
    dialog.require({segments, tree});
    if (!dialog.ask()) {
        return std::nullopt;
    }
    return OpenRequest{.image = toPath((image->text().isEmpty() ? segments : image)->text()),
                       .labels = toPath(segments->text()),
                       .tree = toPath(tree->text())};
}

} // namespace tarn::ui
