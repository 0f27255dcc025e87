#include "core/io/dicom/dicom.hpp"

#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <set>

namespace tarn::dicom {
namespace {

namespace fs = std::filesystem;

constexpr double kSamePositionMillimetres = 1e-3;

template <class Iterator>
std::vector<fs::path> filesIn(const fs::path& folder, const Progress& progress) {
    std::vector<fs::path> files;
    for (const auto& entry : Iterator(folder, fs::directory_options::skip_permission_denied)) {
        progress.throwIfCancelled();
        if (std::error_code ignored; entry.is_regular_file(ignored)) {
            files.push_back(entry.path());
        }
    }
    std::sort(files.begin(), files.end());
    return files;
}

struct Survey {
    std::vector<std::vector<Slice>> groups;
    std::vector<std::string> failures;

    void add(Slice slice) {
        const auto group = std::find_if(groups.rbegin(), groups.rend(), [&](const auto& slices) {
            return slices.front().layout.matches(slice.layout);
        });
        (group != groups.rend() ? *group : groups.emplace_back()).push_back(std::move(slice));
    }
};

Survey survey(const std::vector<fs::path>& files, Progress& progress) {
    Survey found;
    for (std::size_t i = 0; i < files.size(); ++i) {
        progress.report(i, files.size());
        try {
            for (Slice& slice : looksLikeDicom(files[i]) ? readSlices(files[i]) : std::vector<Slice>()) {
                found.add(std::move(slice));
            }
        } catch (const Error& error) {
            found.failures.push_back(files[i].filename().string() + ": " + error.what());
        }
    }
    return found;
}

void dropCopies(std::vector<Slice>& slices, std::vector<std::string>& notices) {
    // Some anonymisers give every file the same UID, so the position has to agree as well.
    std::set<std::tuple<std::string, std::size_t, std::array<double, 3>, decltype(Slice::time)>> seen;
    const std::size_t dropped = std::erase_if(slices, [&](const Slice& slice) {
        const bool identifiedByPlace = slice.position && std::get<2>(slice.time) != 0;
        return !seen.emplace(identifiedByPlace ? "" : slice.instanceUid, slice.frame,
                             slice.position.value_or(Vec3()).values, slice.time)
                    .second;
    });
    if (dropped > 0) {
        notices.push_back("Slices stored more than once were dropped: " + std::to_string(dropped) + ".");
    }
}

Series arrange(std::vector<Slice> slices) {
    Series series;
    dropCopies(slices, series.notices);
    const auto earlier = [](const Slice& a, const Slice& b) {
        return std::tie(a.time, a.frame) < std::tie(b.time, b.frame);
    };
    std::stable_sort(slices.begin(), slices.end(), earlier);

    const Vec3 normal = slices.front().layout.normal();
    if (std::any_of(slices.begin(), slices.end(), [](const Slice& slice) { return !slice.position; })) {
        series.notices.emplace_back("It records no positions, so its orientation is a guess.");
        for (std::size_t i = 0; i < slices.size(); ++i) {
            slices[i].position = normal * (static_cast<double>(i) * slices.front().thickness);
        }
    }
    const auto depth = [&](const Slice& slice) { return dot(slice.position.value_or(Vec3()), normal); };
    std::stable_sort(slices.begin(), slices.end(), [&](const Slice& a, const Slice& b) { return depth(a) < depth(b); });
    for (Slice& slice : slices) {
        if (series.positions.empty() ||
            depth(slice) - depth(series.positions.back().front()) > kSamePositionMillimetres) {
            series.positions.emplace_back();
        }
        series.positions.back().push_back(std::move(slice));
    }

    std::size_t frames = slices.size();
    for (const auto& atPosition : series.positions) {
        frames = std::min(frames, atPosition.size());
    }
    for (auto& atPosition : series.positions) {
        std::stable_sort(atPosition.begin(), atPosition.end(), earlier);
        atPosition.resize(frames);
    }
    if (const std::size_t extra = slices.size() - frames * series.positions.size(); extra > 0) {
        series.notices.push_back("Slices that repeat a position without making a whole time point were left out: " +
                                 std::to_string(extra) + ".");
    }
    return series;
}

Survey surveySeriesOf(const fs::path& file, Progress& progress) {
    const std::vector<Slice> own = readSlices(file);
    if (own.empty()) {
        throw Error("this DICOM file is neither an image nor a segmentation");
    }
    // A multi-frame file is a volume by itself.
    const bool alone = own.size() > 1 || own.front().layout.seriesUid.empty();
    Survey found =
        survey(alone ? std::vector{file} : filesIn<fs::directory_iterator>(fs::absolute(file).parent_path(), progress),
               progress);
    if (!alone) {
        std::erase_if(found.groups,
                      [&](const auto& slices) { return !slices.front().layout.matches(own.front().layout); });
    }
    return found;
}

} // namespace

std::string Series::summary() const {
    const Slice& slice = first();
    return slice.modality + " " + std::to_string(slice.seriesNumber) + ", " +
           (slice.description.empty() ? "" : slice.description + ", ") + std::to_string(slice.layout.columns) + " × " +
           std::to_string(slice.layout.rows) + " × " + std::to_string(positions.size()) +
           (slice.layout.echo > 1 ? ", echo " + roundedText(slice.layout.echo) : "") +
           (frameCount() > 1 ? ", " + std::to_string(frameCount()) + " time points" : "");
}

std::vector<Series> findSeries(const fs::path& path, Progress& progress) {
    Survey found = fs::is_directory(path) ? survey(filesIn<fs::recursive_directory_iterator>(path, progress), progress)
                                          : surveySeriesOf(path, progress);
    if (found.groups.empty() && !found.failures.empty()) {
        throw Error("it holds no DICOM image that can be read; " + found.failures.front());
    }
    std::vector<Series> all;
    for (std::vector<Slice>& slices : found.groups) {
        Series& series = all.emplace_back(arrange(std::move(slices)));
        if (!found.failures.empty()) {
            series.notices.push_back(
                "DICOM files that cannot be read were left out: " + std::to_string(found.failures.size()) +
                ". The first is " + found.failures.front() + ".");
        }
    }
    std::stable_sort(all.begin(), all.end(), [](const Series& a, const Series& b) {
        return std::tie(a.first().seriesNumber, a.first().layout.echo) <
               std::tie(b.first().seriesNumber, b.first().layout.echo);
    });
    return all;
}

} // namespace tarn::dicom
