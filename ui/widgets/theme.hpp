#pragma once

#include <QColor>

#include <QIcon>

class QApplication;

namespace tarn::ui {

// For what is painted by hand. resources/theme.qss has the widgets' colours.
inline constexpr QRgb kTextColour = 0xffd9dee6;
inline constexpr QRgb kMutedTextColour = 0xff929cab;
inline constexpr QRgb kAccentColour = 0xff3fb8c9;
inline constexpr QRgb kMarkColour = 0xffffe26e;
inline constexpr QRgb kViewBackground = 0xff000000;

[[nodiscard]] QIcon icon(const QString& name);

/// The dark reading-room look.
void applyTheme(QApplication& application);

} // namespace tarn::ui
