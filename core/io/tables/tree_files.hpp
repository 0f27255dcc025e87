#pragma once

#include "core/hierarchy/proofreading.hpp"
#include "core/system/output_file.hpp"

// Trees and region graphs as CSV: the header a,b,affinity, and then one edge a row.
namespace tarn {

/// Throws Error if the text is no such table.
[[nodiscard]] std::vector<Edge> parseEdges(std::string_view text);

/// The tree in the file `tree` over `segments`, which are 32-bit labels. Throws FileError.
[[nodiscard]] Hierarchy readHierarchy(const Volume& segments, const std::filesystem::path& tree);

/// The same for segments that have been measured.
[[nodiscard]] Hierarchy readTreeOf(Hierarchy segments, const std::filesystem::path& tree);

void writeEdges(OutputFile& file, std::span<const Edge> edges);

/// The segments that have a name or a check mark, under the header segment,name,checked.
void writeSegmentNotes(OutputFile& file, const Proofreading& proofreading);

} // namespace tarn
