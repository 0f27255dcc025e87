#include "core/ift/path_block.hpp"

#include "core/volume/simd.hpp"

#include <algorithm>
#include <cstring>

namespace tarn {
namespace {

constexpr int kEdge = PathBlock::kEdge;
using Paths = PathBlock::Plane<double>;
using Arcs = PathBlock::Plane<float>;

/// The inner voxels of a row take what those of another offer them.
void offer(double* __restrict to, const double* __restrict from, const float* __restrict arcs) {
    for (int x = 1; x <= kEdge; ++x) {
        to[x] = std::min(to[x], from[x] + arcs[x]);
    }
}

/// Each step waits for the last, so several rows go side by side.
void sweepAlongX(Paths& paths, const Arcs& arcs, int direction) {
    constexpr int kRows = 8;
    const int start = direction > 0 ? 0 : kEdge + 1;
    for (int first = 1; first <= kEdge; first += kRows) {
        std::array<double, kRows> last{};
#pragma GCC unroll 8
        for (int row = 0; row < kRows; ++row) {
            last[row] = paths[first + row][start];
        }
        for (int x = start + direction; x >= 1 && x <= kEdge; x += direction) {
#pragma GCC unroll 8
            for (int row = 0; row < kRows; ++row) {
                double& own = paths[first + row][x];
                own = last[row] = std::min(own, last[row] + arcs[first + row][direction > 0 ? x : x + 1]);
            }
        }
    }
}

/// Returns whether the plane has changed.
bool sweepPlane(PathBlock& block, int z) {
    Paths& paths = block.paths[z];
    const Paths before = paths;
    const auto& [alongX, alongY, alongZ] = block.arcs;
    for (int y = 1; y <= kEdge; ++y) {
        offer(paths[y].data(), block.paths[z - 1][y].data(), alongZ[z][y].data());
        offer(paths[y].data(), block.paths[z + 1][y].data(), alongZ[z + 1][y].data());
        offer(paths[y].data(), paths[y - 1].data(), alongY[z][y].data());
    }
    sweepAlongX(paths, alongX[z], 1);
    for (int y = kEdge; y >= 1; --y) {
        offer(paths[y].data(), paths[y + 1].data(), alongY[z][y + 1].data());
    }
    sweepAlongX(paths, alongX[z], -1);
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): there is no NaN and no -0
    return std::memcmp(&before, &paths, sizeof(paths)) != 0;
}

TARN_VECTORISED unsigned sweepUntilSettled(PathBlock& block) {
    constexpr unsigned kInnerPlanes = ((1U << kEdge) - 1) << 1U;
    unsigned changed = 0;
    bool upward = block.paths[0][kEdge / 2][kEdge / 2] < block.paths[kEdge + 1][kEdge / 2][kEdge / 2];
    for (unsigned open = kInnerPlanes; open != 0; upward = !upward) {
        for (int step = 1; step <= kEdge; ++step) {
            const int z = upward ? step : kEdge + 1 - step;
            const unsigned plane = 1U << z;
            if ((open & plane) != 0 && sweepPlane(block, z)) {
                changed |= plane;
                open |= (plane << 1U | plane >> 1U) & kInnerPlanes;
            } else {
                open &= ~plane;
            }
        }
    }
    return changed;
}

} // namespace

unsigned PathBlock::relax() {
    return sweepUntilSettled(*this);
}

} // namespace tarn
