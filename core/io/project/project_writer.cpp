#include "core/io/files/compression.hpp"
#include "core/io/project/project_file.hpp"
#include "core/methods/marker_method.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/text.hpp"

#include <nlohmann/json.hpp>

namespace tarn {
namespace {

using nlohmann::json;

/// The binary part of the file, which the JSON points into.
class Blocks {
public:
    template <class Record>
    json add(std::span<const Record> records) {
        const std::size_t offset = bytes_.size();
        bytes_.insert(bytes_.end(), std::as_bytes(records).begin(), std::as_bytes(records).end());
        return {{"offset", offset}, {"count", records.size()}};
    }

    json add(const LabelMap& labels) {
        std::vector<std::array<std::uint32_t, 3>> runs;
        std::size_t end = 0;
        labels.forEachRun([&](const LabelMap::Run& run) {
            runs.push_back({static_cast<std::uint32_t>(run.begin - std::exchange(end, run.end)),
                            static_cast<std::uint32_t>(run.end - run.begin), run.label});
        });
        return add<std::array<std::uint32_t, 3>>(runs);
    }

    [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_; }

private:
    std::vector<std::byte> bytes_;
};

std::string relativeTo(const std::filesystem::path& project, const std::filesystem::path& path) {
    const auto folder = std::filesystem::weakly_canonical(std::filesystem::absolute(project)).parent_path();
    return (std::filesystem::weakly_canonical(path.parent_path()) / path.filename()).lexically_proximate(folder);
}

json gridJson(const Grid& grid) {
    return {{"size", {grid.extent[0], grid.extent[1], grid.extent[2]}},
            {"steps", {grid.step(0).values, grid.step(1).values, grid.step(2).values}},
            {"origin", grid.origin.values}};
}

json imageJson(const ImageReference& image, const std::filesystem::path& project) {
    json stored = gridJson(image.grid);
    stored.update(
        {{"path", relativeTo(project, image.path)},
         {"streamed_segments", image.streamedSegments ? json(relativeTo(project, *image.streamedSegments)) : json()},
         {"series", image.series ? json(*image.series) : json()},
         {"crc32", image.checksum}});
    return stored;
}

json furtherImagesJson(std::span<const FurtherImage> images, const std::filesystem::path& project) {
    json stored = json::array();
    for (const FurtherImage& image : images) {
        stored.push_back({{"id", image.id},
                          {"path", relativeTo(project, image.path)},
                          {"series", image.series ? json(*image.series) : json()},
                          {"crc32", image.checksum.value_or(0)},
                          {"frame", image.frame},
                          {"aligned", image.aligned ? gridJson(*image.aligned) : json()},
                          {"guides", image.guidesMarkers}});
    }
    return stored;
}

json candidatesJson(const std::map<Label, Candidate>& candidates) {
    json stored = json::array();
    for (const auto& [object, candidate] : candidates) {
        json dabs = json::array();
        for (const Candidate::Dab& dab : candidate.dabs) {
            dabs.push_back({dab.voxels.lower, dab.voxels.upper, dab.clearance});
        }
        stored.push_back(
            {{"object", object}, {"larger", candidate.step > 0}, {"steps", std::abs(candidate.step)}, {"dabs", dabs}});
    }
    return stored;
}

json settingsJson(const SegmentationSettings& settings, Label background) {
    json stored{{"method", nameOf(settings.method)},
                {"background", background},
                {"frame", settings.frame},
                {"candidates", candidatesJson(settings.candidates)},
                {"box", settings.box ? json{settings.box->lower, settings.box->upper} : json()}};
    const Values values = valuesOf(settings);
    for (const Parameter& parameter : markerParameters()) {
        if (const auto value = values.find<double>(parameter.id); value && !parameter.projectKey.empty()) {
            stored[parameter.projectKey] = parameter.type == Parameter::Type::Flag ? json(*value != 0) : json(*value);
        }
    }
    return stored;
}

json treeJson(const Hierarchy& hierarchy, const Proofreading& proofreading, bool streamed, Blocks& blocks) {
    static_assert(sizeof(Edge) == 12);
    return {{"segments", streamed ? json() : blocks.add(toLabelMap(hierarchy.segments))},
            {"edges", blocks.add<Edge>(hierarchy.tree)},
            {"region_graph", blocks.add<Edge>(hierarchy.regionGraph)},
            {"added", blocks.add<Edge>(proofreading.edits.added)},
            {"removed", proofreading.edits.removed},
            {"names", proofreading.names},
            {"checked", proofreading.checked},
            {"held", proofreading.edits.held},
            {"homogeneity", blocks.add<float>(hierarchy.homogeneity)},
            {"parcellation", hierarchy.isParcellation}};
}

json editsJson(const HandEdits& edits, Blocks& blocks) {
    return {{"base", blocks.add(edits.base)},
            {"added", blocks.add(edits.added)},
            {"removed", blocks.add(edits.removed)},
            {"locked", edits.locked}};
}

json overlapsJson(const Overlaps& overlaps, Blocks& blocks) {
    json stored{{"in_hand", overlaps.inHand}, {"aside", json::array()}};
    for (const auto& [layer, content] : overlaps.aside) {
        stored["aside"].push_back({{"layer", layer},
                                   {"labels", blocks.add(content.labels)},
                                   {"added", blocks.add(content.added)},
                                   {"removed", blocks.add(content.removed)}});
    }
    return stored;
}

json filteredJson(const FilteredImage& filtered, Blocks& blocks) {
    return {{"description", filtered.description},
            {"keeps_units", filtered.keepsUnits},
            {"type", nameOf(filtered.volume.type())},
            {"voxels", blocks.add(filtered.volume.bytes())}};
}

std::string labelStateOf(const Annotation& annotation) {
    if (annotation.source.kind == LabelSource::Kind::Manual && !annotation.needsExactRun()) {
        return "manual";
    }
    return annotation.source == annotation.sourceNow(LabelSource::Kind::Exact) ? "exact" : "outdated";
}

/// Whatever an earlier release would read rightly, it is allowed to open.
int versionFor(const Annotation& annotation) {
    const bool hasLaterMethod = annotation.settings.method > SegmentationMethod::Fuzzy;
    return hasLaterMethod || !annotation.furtherImages.empty() || !annotation.overlaps.aside.empty() ||
                   (annotation.settings.existing && !annotation.markers.empty())
               ? kProjectVersion
               : 2;
}

std::uint32_t checksumOf(const Scan& scan) {
    return scan.checksum ? *scan.checksum : crc32Of(scan.volume.bytes());
}

} // namespace

ImageReference ImageReference::of(const Scan& scan) {
    return {std::filesystem::absolute(scan.path), scan.provenance.series, checksumOf(scan), scan.volume.grid(),
            scan.streamed ? std::optional(scan.streamed->segmentsPath) : std::nullopt};
}

bool ImageReference::matches(const Scan& scan) const {
    return !gridDifference(scan.volume.grid(), grid) && checksumOf(scan) == checksum;
}

bool isProjectName(const std::filesystem::path& path) {
    return lowerCase(path.extension()) == ".tarn";
}

void writeProject(const std::filesystem::path& path, const Project& project, Progress& progress) {
    OutputFile file(path);
    const Annotation& annotation = project.annotation;
    Blocks blocks;
    json content{
        {"image", imageJson(project.image, path)},
        {"settings", settingsJson(annotation.settings, annotation.table.background())},
        {"objects", json::array()},
        {"markers", blocks.add(annotation.markers)},
        {"labels", blocks.add(annotation.labels)},
        {"labels_are", labelStateOf(annotation)},
        {"tree", annotation.hierarchy ? treeJson(*annotation.hierarchy, annotation.proofreading,
                                                 project.image.streamedSegments.has_value(), blocks)
                                      : json()},
        {"edits", editsJson(annotation.edits, blocks)},
        {"filtered", annotation.settings.filtered ? filteredJson(*annotation.settings.filtered, blocks) : json()},
        {"existing", annotation.settings.existing ? json{{"labels", blocks.add(annotation.settings.existing->labels)},
                                                         {"cuts", blocks.add(annotation.settings.existing->cuts)}}
                                                  : json()},
        {"overlaps", overlapsJson(annotation.overlaps, blocks)},
        {"further_images", furtherImagesJson(annotation.furtherImages, path)},
        {"label_files", annotation.labelFiles},
        {"rulers", json::array()},
        {"view", json::parse(project.view)}};
    for (const Ruler& ruler : annotation.rulers) {
        content["rulers"].push_back({{"axis", ruler.slice.axis},
                                     {"slice", ruler.slice.index},
                                     {"from", ruler.ends[0].values},
                                     {"to", ruler.ends[1].values}});
    }
    for (const auto& [label, style] : annotation.table.objects()) {
        content["objects"].push_back({{"label", label},
                                      {"name", style.name},
                                      {"colour", {style.colour.red, style.colour.green, style.colour.blue}}});
        for (std::size_t part = 0; style.meaning.isKnown() && part < style.meaning.codes.size(); ++part) {
            const Code& code = style.meaning.codes[part];
            content["objects"].back()["codes"].push_back(json::array({code.scheme, code.value, code.meaning}));
        }
    }
    const std::string header = "tarn-project " + std::to_string(versionFor(annotation)) + '\n' +
                               content.dump(-1, ' ', false, json::error_handler_t::replace) + '\n';
    compress({std::as_bytes(std::span(header)), blocks.bytes()}, Compression::Gzip, file, progress);
    file.commit();
}

} // namespace tarn
