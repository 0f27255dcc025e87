#pragma once

namespace tarn::ui {

/// Whether the X server offers GLX and no driver serves it. Qt would then end the process at its first use of OpenGL.
[[nodiscard]] bool lacksGlxDriver();

} // namespace tarn::ui
