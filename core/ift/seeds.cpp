#include "core/ift/seeds.hpp"

#include "core/volume/text.hpp"

namespace tarn {

LabelMap graphDomain(const Volume& image, const std::optional<LabelMap>& mask) {
    const std::array everything{LabelMap::Run{0, image.extent().voxelCount(), 1}};
    const LabelMap allowed = mask ? *mask : LabelMap::fromRuns(image.extent(), everything);
    return image.visit([&]<class T>(std::span<const T> voxels) {
        if constexpr (std::is_floating_point_v<T>) {
            return LabelMap::generate(image.extent(), [&](std::size_t first, std::span<Label> labels) {
                allowed.read(first, labels);
                for (std::size_t i = 0; i < labels.size(); ++i) {
                    labels[i] = std::isfinite(voxels[first + i]) ? labels[i] : 0;
                }
            });
        } else {
            return LabelMap(allowed);
        }
    });
}

Seeds::Seeds(const LabelMap& given, const LabelMap& domain, std::optional<Label> backgroundLabel)
    : markers(given.within(domain)), background(backgroundLabel) {
    if (given.empty()) {
        throw MarkerError("there are no markers: every voxel is 0");
    }
    const auto counts = markers.voxelCounts();
    if (counts.empty()) {
        throw MarkerError("every marker lies outside the mask or on a voxel that is not a number");
    }
    if (counts.size() > kMaxLabels) {
        throw MarkerError("the markers have " + countText(counts.size()) + " labels and the limit is " +
                          countText(kMaxLabels));
    }

    std::map<Label, Label> ranks;
    for (const auto& [label, count] : counts) {
        if (label != background) {
            ranks[label] = static_cast<Label>(outputLabels.size());
            outputLabels.push_back(label);
        }
    }
    if (background && counts.contains(*background)) {
        ranks[*background] = static_cast<Label>(outputLabels.size());
        outputLabels.push_back(0);
    } else if (background) {
        warnings.push_back("No marker has the background label " + std::to_string(*background) + ".");
    }
    markers.forEachRun([&](const LabelMap::Run& run) { runs.push_back({run.begin, run.end, ranks[run.label]}); });
    std::stable_sort(runs.begin(), runs.end(), [](const auto& a, const auto& b) { return a.label < b.label; });

    if (counts.size() == 1) {
        warnings.emplace_back("All markers have the same label, so it fills everything that it can reach.");
    }
    if (const std::size_t dropped = given.labelledVoxels() - markers.labelledVoxels(); dropped > 0) {
        warnings.push_back(
            "Marker voxels outside the mask or without a finite value were ignored: " + countText(dropped) + ".");
    }
}

} // namespace tarn
