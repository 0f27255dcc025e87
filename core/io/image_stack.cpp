#include "core/io/image_stack.hpp"

#include "core/io/formats.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {

std::map<std::uint64_t, std::filesystem::path> findNumberedImages(const std::filesystem::path& folder) {
    constexpr auto kDigits = "0123456789";
    std::map<std::string, std::map<std::uint64_t, std::filesystem::path>> sets;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        std::string name = entry.path().stem();
        const std::string extension = lowerCase(entry.path().extension());
        const std::size_t last = name.find_last_of(kDigits);
        if (last == std::string::npos || name.starts_with('.') || !formatOf(entry.path()).stacks) {
            continue;
        }
        const std::size_t first = name.find_last_not_of(kDigits, last) + 1;
        const auto number =
            static_cast<std::uint64_t>(std::min(parseNumber(name.substr(first, last + 1 - first)).value_or(0), 1e18));
        if (!sets[name.replace(first, last + 1 - first, "#") + extension].emplace(number, entry.path()).second) {
            throw Error("two of its images have the number " + std::to_string(number));
        }
    }
    const auto largest = std::max_element(
        sets.begin(), sets.end(), [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); });
    return largest != sets.end() ? largest->second : std::map<std::uint64_t, std::filesystem::path>();
}

Scan stackImages(const std::map<std::uint64_t, std::filesystem::path>& files,
                 const std::function<Scan(const std::filesystem::path&)>& read, Progress& progress) {
    const Scan first = read(files.begin()->second);
    const Extent& plane = first.volume.extent();
    Scan scan{Volume({.extent = {plane[0], plane[1], std::ssize(files)}, .assumed = true}, first.volume.type()),
              {.format = first.provenance.format + " stack"},
              first.notices};
    for (std::size_t slice = 0; const auto& [number, path] : files) {
        const Volume image = read(path).volume;
        if (image.extent() != Extent(plane[0], plane[1], 1) || image.frameCount() != 1 ||
            image.type() != first.volume.type()) {
            throw FileError(path, "it is not a single image of the same size and type as the others");
        }
        std::ranges::copy(image.bytes(), &scan.volume.writableBytes()[slice * image.bytes().size()]);
        progress.report(++slice, files.size());
    }
    if (const std::uint64_t skipped = files.rbegin()->first - files.begin()->first + 1 - files.size(); skipped > 0) {
        scan.notices.push_back(
            "The numbers of its images have gaps, which were closed. Numbers missing: " + countText(skipped) + ".");
    }
    return scan;
}

} // namespace tarn
