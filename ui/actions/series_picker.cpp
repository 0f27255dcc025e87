#include "ui/actions/series_picker.hpp"

#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/views/slice_layers.hpp"

#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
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
    dialog.setWindowTitle(QObject::tr("Choose a Series"));
    dialog.resize(560, 440);
    auto* const list = named(new QListWidget, "series", QObject::tr("Series"));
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

} // namespace tarn::ui
