#pragma once

#include "core/system/temporary_folder.hpp"
#include "core/volume/progress.hpp"

#include <memory>
#include <vector>

struct zip; // NOLINT(readability-identifier-naming): libzip's

namespace tarn {

[[nodiscard]] bool isZipName(const std::filesystem::path& path);

/// Entries are unpacked under their numbers, so that no name in an archive reaches the file system. Every failure
/// throws Error.
class ZipArchive {
public:
    static constexpr std::size_t kMostEntries = 100'000;
    static constexpr double kMostBytes = 20e9;

    /// Refuses one that is past either limit.
    explicit ZipArchive(const std::filesystem::path& path);

    [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
    [[nodiscard]] std::filesystem::path unpack(std::size_t entry, const TemporaryFolder& folder,
                                               const Progress& progress);
    [[nodiscard]] std::shared_ptr<const TemporaryFolder> unpackAll(Progress& progress);

private:
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    std::vector<std::string> names_;
    std::vector<std::uint64_t> sizes_;
};

} // namespace tarn
