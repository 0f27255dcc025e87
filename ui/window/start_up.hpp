#pragma once

class QApplication;

namespace tarn::ui {

/// The locale, the allocator, the names under which settings are kept, and the look.
void setUpApplication(QApplication& application);

} // namespace tarn::ui
