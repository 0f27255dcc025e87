#pragma once

#include "core/system/descriptor.hpp"

#include <filesystem>

namespace tarn {

/// Keeps other runs of Tarn out of a folder while it lives, or until the process dies. A file system without locks
/// keeps nobody out.
class FolderLock {
public:
    static constexpr auto kFileName = "lock";

    /// Makes the folder if need be. A failure is a FileError about `subject`.
    FolderLock(const std::filesystem::path& folder, const std::filesystem::path& subject);

    /// Removes all that the folder holds but the lock, as far as it can.
    void clearFolder() const;
    /// The same, and then the folder.
    void removeFolder();

private:
    std::filesystem::path file_;
    Descriptor descriptor_;
};

} // namespace tarn
