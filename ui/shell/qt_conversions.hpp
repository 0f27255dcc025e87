#pragma once

#include "core/document/label_table.hpp"

#include <QColor>
#include <QFile>
#include <QString>

#include <filesystem>

class QImage;

namespace tarn::ui {

[[nodiscard]] inline QString toQt(const std::string& text) {
    return QString::fromStdString(text);
}

[[nodiscard]] inline QString toQt(const std::filesystem::path& path) {
    return QFile::decodeName(path.c_str());
}

[[nodiscard]] inline QRgb toQt(Colour colour) {
    return qRgb(colour.red, colour.green, colour.blue);
}

[[nodiscard]] inline std::filesystem::path toPath(const QString& path) {
    return QFile::encodeName(path).toStdString();
}

/// "*.nii.gz *.nii …"
[[nodiscard]] QString filePatterns(const std::vector<std::string>& extensions);

/// Throws FileError.
void writePng(const std::filesystem::path& path, const QImage& picture);

/// For a menu entry or a button, where a single ampersand would mark a shortcut.
[[nodiscard]] inline QString literalMenuText(QString text) {
    return text.replace('&', "&&");
}

/// For a tool tip, which would otherwise take text that looks like markup for markup.
[[nodiscard]] inline QString literalToolTip(const QString& text) {
    return "<p style='white-space:pre-wrap'>" + text.toHtmlEscaped() + "</p>";
}

} // namespace tarn::ui
