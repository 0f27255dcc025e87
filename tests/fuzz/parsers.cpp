#include "core/io/cases/case_list.hpp"
#include "core/io/cases/case_record.hpp"
#include "core/io/files/text_table.hpp"
#include "core/io/nifti/nifti.hpp"
#include "core/io/npy/npy.hpp"
#include "core/io/nrrd/nrrd.hpp"
#include "core/io/object_files.hpp"
#include "core/io/project/project_file.hpp"
#include "core/io/tables/tables.hpp"
#include "core/io/zarr/zarr_metadata.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <sys/mman.h>
#include <unistd.h>

// Gives each input to every parser that is our own. Any outcome but a result or an Error is a fault.
namespace tarn::test {
namespace {

class MemoryFile {
public:
    explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("input", 0)) {
        if (write(descriptor_, bytes.data(), bytes.size()) != std::ssize(bytes)) {
            std::abort();
        }
    }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    MemoryFile(MemoryFile&&) = delete;
    MemoryFile& operator=(MemoryFile&&) = delete;
    ~MemoryFile() { close(descriptor_); }

    [[nodiscard]] std::filesystem::path path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

private:
    int descriptor_;
};

std::map<std::string, std::string> nrrdFieldsOf(std::string_view text) {
    std::map<std::string, std::string> fields;
    for (const std::string_view line : split(text, '\n')) {
        if (const std::size_t mark = line.find(":="); mark != std::string_view::npos) {
            fields.emplace(line.substr(0, mark), line.substr(mark + 2));
        }
    }
    return fields;
}

void parseOrRefuse(const auto& parse) {
    try {
        std::ignore = parse();
    } catch (const Error& refusal) {
        if (std::string_view(refusal.what()).empty()) {
            std::abort();
        }
    }
}

void parseAsEverything(std::string_view bytes) {
    const MemoryFile file(bytes);
    Progress progress;
    parseOrRefuse([&] { return parseLabelTable(decodeText(bytes)); });
    parseOrRefuse([&] { return parseEdges(decodeText(bytes)); });
    parseOrRefuse([&] { return parseSlicerSegments(nrrdFieldsOf(bytes)); });
    parseOrRefuse([&] { return readWhole(openNpy(file.path(), ""), progress); });
    parseOrRefuse([&] { return parseZarrMetadata(bytes); });
    parseOrRefuse([&] { return readProject(file.path()); });
    parseOrRefuse([&] { return parseCaretLabels(bytes); });
    parseOrRefuse([&] { return readCaseList(file.path()); });
    parseOrRefuse([&] { return readCaseRecord(file.path()); });
}

} // namespace
} // namespace tarn::test

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    tarn::test::parseAsEverything({bytes, size});
    return 0;
}
