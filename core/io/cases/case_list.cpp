#include "core/io/cases/case_list.hpp"

#include "core/io/cases/case_identity.hpp"
#include "core/io/cases/case_labels.hpp"
#include "core/io/cases/case_table.hpp"
#include "core/io/cases/data_set_description.hpp"
#include "core/io/files/text_file.hpp"
#include "core/io/image_files.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

namespace fs = std::filesystem;

/// Asks the disk about each case only if `file` exists, which a new output does not.
template <class InputsOf>
bool isInputOfAny(std::span<const Case> cases, const fs::path& file, const InputsOf& inputsOf) {
    std::error_code ignored;
    const auto isTheFile = [&](const fs::path& input) { return fs::equivalent(fileOf(input), file, ignored); };
    return fs::exists(file, ignored) &&
           std::ranges::any_of(cases, [&](const Case& each) { return std::ranges::any_of(inputsOf(each), isTheFile); });
}

void addCasesIn(const fs::path& images, const fs::path& labels, const fs::path& root, std::vector<Case>& cases) {
    const auto filesByStem = [](const fs::path& folder) {
        std::map<std::string, fs::path> files;
        for (const fs::path& file : fs::is_directory(folder) ? volumeFilesIn(folder) : std::vector<fs::path>()) {
            files.emplace(stemOf(file), file);
        }
        return files;
    };
    const auto scans = filesByStem(images);
    const auto drawn = filesByStem(labels);
    // nnU-Net has a file for each channel: liver_1_0000, liver_1_0001.
    constexpr std::size_t kSuffix = 5;
    const auto caseOf = [](const std::string& stem) { return stem.substr(0, stem.size() - kSuffix); };
    const bool hasChannels = images != root && std::ranges::all_of(scans, [&](const auto& entry) {
                                 const std::string& stem = entry.first;
                                 return stem.size() > kSuffix &&
                                        stem.substr(stem.size() - kSuffix).starts_with("_00") &&
                                        scans.contains(caseOf(stem) + "_0000") && !drawn.contains(stem);
                             });
    std::map<std::string, std::size_t> placeOf;
    for (const auto& [stem, image] : scans) {
        const std::string id = hasChannels ? caseOf(stem) : stem;
        if (const auto [place, isNew] = placeOf.try_emplace(id, cases.size()); isNew) {
            cases.push_back({singleLine(nameAsText(id)),
                             image,
                             drawn.contains(id) ? std::optional(drawn.at(id)) : std::nullopt,
                             {}});
        } else {
            cases[place->second].channels.push_back(image);
        }
    }
}

CaseList casesInFolder(const fs::path& folder) {
    CaseList list{.source = folder, .folder = folder, .name = "tarn"};
    for (const std::string part : {"Tr", "Ts"}) {
        addCasesIn(folder / ("images" + part), folder / ("labels" + part), folder, list.cases);
    }
    if (list.cases.empty()) {
        addCasesIn(folder, {}, folder, list.cases);
    }
    return list;
}

/// The list's own table comes first, since labels may have been added to it.
void readDescriptions(CaseList& list) {
    if (const fs::path path = list.folder / kDataSetDescription; fs::exists(path)) {
        const DataSetDescription description = readDataSetDescription(path);
        list.labels = {description.styles, true};
        list.channelNames = description.channelNames;
    }
    if (auto labels = labelsInTableOf(list, list.notices)) {
        list.labels = std::move(*labels);
    }
}

} // namespace

CaseState CaseList::stateOf(const Case& each) const {
    return progress.contains(each.id) ? progress.at(each.id) : CaseState();
}

bool CaseList::hasImage(const fs::path& file) const {
    return isInputOfAny(cases, file, [](const Case& each) {
        std::vector images = each.channels;
        images.push_back(each.image);
        return images;
    });
}

bool CaseList::hasLabels(const fs::path& file) const {
    return isInputOfAny(cases, file, [](const Case& each) {
        std::vector<fs::path> files;
        if (each.labels) {
            files.push_back(*each.labels);
        }
        return files;
    });
}

bool looksLikeCaseList(const fs::path& path) {
    std::error_code ignored;
    return lowerCase(path.extension()) == ".csv" || fs::is_directory(path / "imagesTr", ignored) ||
           fs::is_directory(path / "imagesTs", ignored);
}

CaseList readCaseList(const fs::path& path) {
    return concerning(path, [&] {
        try {
            const fs::path absolute = (fs::absolute(path) / "").lexically_normal().parent_path();
            CaseList list = fs::is_directory(path) ? casesInFolder(absolute) : casesInTable(absolute);
            if (list.cases.empty()) {
                throw Error(fs::is_directory(path) ? "it has no scan, neither in imagesTr or imagesTs nor by itself"
                                                   : "it lists no case");
            }
            list.progress = readCaseRecord(list.recordPath(), &list.notices);
            identifyCases(list);
            readDescriptions(list);
            return list;
        } catch (const fs::filesystem_error& error) {
            throw Error("cannot be read: " + error.code().message());
        }
    });
}

} // namespace tarn
