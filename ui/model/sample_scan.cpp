#include "ui/model/sample_scan.hpp"

#include "ui/model/qt_conversions.hpp"

#include <QCoreApplication>

namespace tarn::ui {

std::filesystem::path sampleScan() {
    const auto carried = toPath(QCoreApplication::applicationDirPath()).parent_path() / "share/tarn/ch2.nii.gz";
    std::error_code ignored;
    return std::filesystem::exists(carried, ignored) ? carried : "/usr/share/mricron/templates/ch2.nii.gz";
}

} // namespace tarn::ui
