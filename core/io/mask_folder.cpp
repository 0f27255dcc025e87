#include "core/io/mask_folder.hpp"

#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {

LabelFile readMaskFiles(std::span<const std::filesystem::path> files, std::optional<Grid> grid, Progress& progress) {
    LabelFile all;
    std::vector<std::size_t> sizes{0};
    std::size_t covered = 0;
    for (const std::filesystem::path& path : files) {
        const LabelFile mask = readLabels(path, grid, progress);
        if (mask.labels.voxelCounts().size() > 1) {
            throw FileError(path, "it has several values other than 0, so it is no mask of one object");
        }
        const auto label = static_cast<Label>(sizes.size());
        if (label == 1) {
            grid = all.grid = mask.grid;
            all.labels = LabelMap(mask.grid.extent);
        }
        covered += sizes.emplace_back(mask.labels.labelledVoxels());
        all.labels = all.labels.overlaid(
            mask.labels, [&](Label own, Label) { return own != 0 && sizes[own] <= sizes[label] ? own : label; });
        all.styles[label] = {singleLine(stemOf(path)), defaultColour(label)};
        std::ranges::copy_if(mask.notices, std::back_inserter(all.notices),
                             [&](const std::string& notice) { return std::ranges::count(all.notices, notice) == 0; });
    }
    if (const std::size_t hidden = covered - all.labels.labelledVoxels(); hidden > 0) {
        all.notices.push_back("Its masks overlap, and the smaller one was kept. Voxels affected: " + countText(hidden) +
                              ".");
    }
    return all;
}

} // namespace tarn
