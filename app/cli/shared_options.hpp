#pragma once

#include "app/cli/arguments.hpp"
#include "core/io/image_files.hpp"
#include "core/volume/slice.hpp"

#include <string>

namespace tarn::cli {

/// --series and --frame.
void declareReadOptions(Arguments& arguments, ReadOptions& options);

/// --memory.
void declareMemoryLimit(Arguments& arguments, std::optional<std::size_t>& bytes);

// Parts of a volume, as options name them. Both throw UsageError, naming `option`.

/// "10:99,0:63,5:20", with both ends included.
[[nodiscard]] Box parseBox(const std::string& option, const std::string& text);
/// "z:40"
[[nodiscard]] Slice parseSlice(const std::string& option, const std::string& text);

} // namespace tarn::cli
