#pragma once

#include "core/system/folder_lock.hpp"

#include <filesystem>
#include <span>

namespace tarn {

/// Like OutputFile, but with a name while it is written: for folders, and for libraries that open files themselves.
/// Every failure throws a FileError.
class StagedPath {
public:
    /// Clears away what an earlier attempt left, and refuses a target that another run is writing.
    explicit StagedPath(std::filesystem::path target);
    ~StagedPath();

    /// Where `target` is written. Other processes that help can work it out.
    [[nodiscard]] static std::filesystem::path beside(const std::filesystem::path& target);

    /// Waits for the disk, and puts the file or folder in place of any old one.
    void commit();

private:
    std::filesystem::path target_;
    std::filesystem::path staged_;
    FolderLock lock_;
};

/// Writes one file within a staged folder, with the folders that lead to it. A failure is a plain Error, since the
/// user knows nothing of that name.
void writeStaged(const std::filesystem::path& file, std::span<const std::byte> bytes);

} // namespace tarn
