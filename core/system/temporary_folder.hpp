#pragma once

#include "core/system/immovable.hpp"

#include <filesystem>

namespace tarn {

/// A folder that only this user can enter, and that goes with all it holds.
class TemporaryFolder : Immovable {
public:
    /// Throws FileError.
    TemporaryFolder();
    ~TemporaryFolder();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

} // namespace tarn
