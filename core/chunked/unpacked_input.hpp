#pragma once

#include "core/arrays/array_source.hpp"
#include "core/arrays/tiling.hpp"
#include "core/chunked/work_store.hpp"

namespace tarn::chunked {

/// A plain copy of a compressed input among the records, for when its chunks would otherwise be decoded many times
/// over.
class UnpackedInput : public ArraySource {
public:
    /// Whether reading in chunks of that edge, each with its halo, would.
    [[nodiscard]] static bool isNeeded(const ArrayInfo& input, int edge, int halo, std::size_t cacheBytes);

    UnpackedInput(SharedArray input, WorkStore& store);

    /// Each piece is one or more of the input's own chunks. All have to be unpacked before anything is read.
    [[nodiscard]] std::size_t pieceCount() const { return pieces_.count(); }
    [[nodiscard]] Record<std::byte> record(std::size_t piece) const {
        return {*store_, "input-" + std::to_string(piece)};
    }
    void unpack(std::size_t piece) const;

    [[nodiscard]] Volume read(const Box& box) const override;

private:
    SharedArray input_;
    WorkStore* store_;
    Tiling pieces_;
};

} // namespace tarn::chunked
