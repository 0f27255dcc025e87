#include "core/chunked/chunk_records.hpp"

#include "core/volume/slice.hpp"

namespace tarn::chunked {

std::vector<LabelRun> runsOf(std::span<const Label> labels, const Box& box, const Box& own) {
    std::vector<LabelRun> runs;
    Slice{0, own.lower[0]}.of(own).forEach([&, extent = box.extent()](const Index3& first) {
        const auto row = labels.subspan(extent.offset(first - box.lower), own.upper[0] - own.lower[0]);
        for (auto begin = row.begin(); begin != row.end(); begin += runs.back().length) {
            const auto end = std::find_if(begin, row.end(), [&](Label label) { return label != *begin; });
            runs.push_back({static_cast<std::uint32_t>(end - begin), *begin});
        }
    });
    return runs;
}

} // namespace tarn::chunked
