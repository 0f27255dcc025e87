#pragma once

#include "core/system/output_file.hpp"

#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace tarn::cli {

/// Refuses to let `output` replace one of a command's other files, existing or not.
void requireDistinct(const std::filesystem::path& output,
                     std::initializer_list<std::optional<std::filesystem::path>> others);

/// The tables that a command writes beside its main output. They are opened before the work starts, so that a bad name
/// fails early, and appear only once the main output is there.
class SideFiles {
public:
    using OptionalPath = std::optional<std::filesystem::path>;

    /// Throws FileError if an output cannot be written, or is named twice or as an input.
    SideFiles(const std::vector<OptionalPath>& inputs, const std::vector<OptionalPath>& outputs);

    /// Does nothing unless `path` is one of the outputs.
    void write(const OptionalPath& path, const std::function<void(OutputFile&)>& fill);
    void commit();

private:
    std::map<std::filesystem::path, OutputFile> files_;
};

} // namespace tarn::cli
