#pragma once

#include "core/document/label_table.hpp"

#include <QFile>
#include <QString>

#include <filesystem>

namespace tarn::ui {

/// For what is no QObject.
[[nodiscard]] inline QString tr(const char* text) {
    return QObject::tr(text);
}

[[nodiscard]] inline QString toQt(const std::string& text) {
    return QString::fromStdString(text);
}

[[nodiscard]] inline QString toQt(const std::filesystem::path& path) {
    return QFile::decodeName(path.c_str());
}

/// As a QRgb.
[[nodiscard]] inline std::uint32_t toQt(Colour colour) {
    return 0xff000000U | colour.red << 16U | colour.green << 8U | colour.blue;
}

[[nodiscard]] inline std::filesystem::path toPath(const QString& path) {
    return QFile::encodeName(path).toStdString();
}

} // namespace tarn::ui
