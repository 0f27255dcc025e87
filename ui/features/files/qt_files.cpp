#include "ui/features/files/files.hpp"

#include <QBuffer>
#include <QImage>

namespace tarn::ui {

QString filePatterns(const std::vector<std::string>& extensions) {
    QStringList patterns;
    for (const std::string& extension : extensions) {
        patterns << '*' + toQt(extension);
    }
    return patterns.join(' ');
}

void writePng(const std::filesystem::path& path, const QImage& picture) {
    QBuffer png;
    picture.save(&png, "PNG");
    writeWhole(path, std::string_view(png.data().constData(), png.size()));
}

} // namespace tarn::ui
