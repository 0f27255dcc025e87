#pragma once

#include <QColor>

#include <QIcon>

class QApplication;

namespace tarn::ui {

// For the views, which are dark in either theme. Panels follow their palette and resources/theme.qss.
inline constexpr QRgb kTextColour = 0xffd9dee6;
inline constexpr QRgb kMutedTextColour = 0xff929cab;
inline constexpr QRgb kAccentColour = 0xff3fb8c9;
inline constexpr QRgb kMarkColour = 0xffffe26e;
inline constexpr QRgb kViewBackground = 0xff000000;

[[nodiscard]] QIcon icon(const QString& name);

enum class Theme : std::uint8_t { Dark, Light };

/// The one that the user chose last. At first it is the dark one, for a reading room.
[[nodiscard]] Theme chosenTheme();
void chooseTheme(Theme theme);
/// The style, the font and the chosen theme.
void applyTheme(QApplication& application);

} // namespace tarn::ui
