#include "ui/features/study/findings.hpp"

#include "core/volume/resample.hpp"
#include "ui/widgets/controls.hpp"

namespace tarn::ui {
namespace {

QString valuesText(const LabelMap& shape, const StudyImage& image) {
    const auto rows = measureLabels(shape, image.volume.grid(), image.volume);
    if (rows.empty() || rows.front().valueCount == 0) {
        return tr("No voxel of it lies in the object");
    }
    StudyImage bare = image;
    bare.unit.clear();
    const LabelStatistics& row = rows.front();
    const auto peak = image.unit == "SUV" ? intensityPeak(shape, image.volume) : std::nullopt;
    return tr("%1 ± %2, from %3 to %4")
               .arg(bare.valueText(row.mean), image.valueText(row.deviation), bare.valueText(row.range.low),
                    bare.valueText(row.range.high)) +
           (peak ? tr(", peak %1").arg(bare.valueText(*peak)) : QString());
}

} // namespace

QStringList shapeHeadings() {
    return {tr("Volume"), tr("Axial diameters"), tr("Longest in 3D"), tr("Surface"), tr("Sphericity")};
}

Findings findingsOf(const LabelMap& shape, const Grid& grid, std::span<const StudyImage> images,
                    const Progress& progress) {
    const auto [statistics, diameters, mesh, peak] = measureObjects({shape}, grid, std::nullopt).front();
    const double area = mesh.squareMillimetres;
    Findings findings{diameters,
                      {millilitresText(statistics.millilitres) + " mL",
                       millimetresText(diameters.axial.millimetres).chopped(2) + "× " +
                           millimetresText(diameters.perpendicular.millimetres),
                       millimetresText(diameters.longest.millimetres),
                       area >= 1000 ? tr("%1 cm²").arg(area / 100, 0, 'f', 1) : tr("%1 mm²").arg(area, 0, 'g', 4),
                       QString::number(mesh.sphericity(), 'f', 2)},
                      {}};
    for (const StudyImage& image : images) {
        progress.throwIfCancelled();
        findings.values << valuesText(resample(shape, grid, image.volume.grid()), image);
    }
    return findings;
}

} // namespace tarn::ui
