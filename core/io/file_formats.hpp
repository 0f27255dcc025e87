#pragma once

#include "core/document/scan.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// A format that is read, and perhaps written, as one stream.
struct Format {
    std::string_view extension;
    Scan (*read)(const std::filesystem::path&, Progress&);
    void (*write)(OutputFile&, const Volume&, const Provenance&, Progress&) = nullptr;
};

/// By the end of its name. Null if that is no such format.
[[nodiscard]] const Format* formatOf(const std::filesystem::path& path);
/// Throws FileError, listing the choices, if it cannot be written.
[[nodiscard]] const Format& writableFormatOf(const std::filesystem::path& path);

} // namespace tarn
