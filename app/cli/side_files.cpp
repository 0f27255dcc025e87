#include "app/cli/side_files.hpp"

#include "app/cli/run.hpp"

namespace tarn::cli {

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
