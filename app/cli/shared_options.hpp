#pragma once

#include "app/cli/arguments.hpp"
#include "core/io/image_files.hpp"

namespace tarn::cli {

/// --series and --frame.
void declareReadOptions(Arguments& arguments, ReadOptions& options);

/// --memory.
void declareMemoryLimit(Arguments& arguments, std::optional<std::size_t>& bytes);

} // namespace tarn::cli
