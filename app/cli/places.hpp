#pragma once

#include "core/volume/slice.hpp"

#include <string>

namespace tarn::cli {

// Parts of a volume, as options name them. Both throw UsageError, naming `option`.

/// "10:99,0:63,5:20", with both ends included.
[[nodiscard]] Box parseBox(const std::string& option, const std::string& text);
/// "z:40"
[[nodiscard]] Slice parseSlice(const std::string& option, const std::string& text);

} // namespace tarn::cli
