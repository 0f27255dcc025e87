#include "app/cli/side_files.hpp"

#include "core/io/image_files.hpp"
#include "core/volume/error.hpp"

namespace tarn::cli {

void requireDistinct(const std::filesystem::path& output,
                     std::initializer_list<std::optional<std::filesystem::path>> others) {
    const auto resolved = [](const std::filesystem::path& path) {
        std::error_code error;
        const auto result = std::filesystem::weakly_canonical(std::filesystem::absolute(fileOf(path), error), error);
        return error ? path : result;
    };
    for (const auto& other : others) {
        if (other && (resolved(*other) / "").string().starts_with((resolved(output) / "").string())) { // Or lies in it.
            throw FileError(output, "the command also uses this file for something else; give the output another name");
        }
    }
}

SideFiles::SideFiles(const std::vector<OptionalPath>& inputs, const std::vector<OptionalPath>& outputs) {
    std::vector<OptionalPath> taken = inputs;
    for (const OptionalPath& output : outputs) {
        if (output) {
            std::ranges::for_each(taken, [&](const OptionalPath& other) { requireDistinct(*output, {other}); });
            taken.push_back(output);
            files_.try_emplace(*output, *output);
        }
    }
}

void SideFiles::write(const OptionalPath& path, const std::function<void(OutputFile&)>& fill) {
    if (path && files_.contains(*path)) {
        fill(files_.at(*path));
        files_.at(*path).flush();
    }
}

void SideFiles::commit() {
    for (auto& [path, file] : files_) {
        file.commit();
    }
}

} // namespace tarn::cli
