#include "core/system/temporary_folder.hpp"

#include "core/system/error.hpp"

#include <cstdlib>

namespace tarn {

TemporaryFolder::TemporaryFolder() {
    std::string name = std::filesystem::temp_directory_path() / "tarn-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) {
        throw FileError(name, writeFailure(errno));
    }
    path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

} // namespace tarn
