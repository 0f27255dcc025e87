#include "core/adaptive/border.hpp"

#include "core/ift/path_queues.hpp"
#include "core/volume/parallel.hpp"

#include <cstring>

namespace tarn::adaptive {
namespace {

/// A voxel whose logit is nearer to 0 than this is in doubt, as long as that makes no more than so many.
constexpr float kSureLogit = 1.5F;
constexpr double kMostInDoubt = 150'000;
/// Near the border the logits are scaled up to change by about this much from cell to cell.
constexpr float kLeastSlope = 2;
/// Slices that lie more than this many times the finest spacing apart show too little of each other's edges.
constexpr double kThickestLinked = 2;
/// What an arc between equal values weighs. Across the object's typical edge it weighs 0.5 more.
constexpr float kPlainArc = 0.5F;
/// A step below this share of the border's strong edges counts as none.
constexpr float kDustShare = 1e-4F;

/// Slabs of slices are settled apart. Paths are short, and a halo holds them.
constexpr int kSlabSlices = 16;
constexpr int kSlabHalo = 1;

/// A voxel's logit, scaled so that the ends of the range are the two verdicts.
using Leaning = std::uint8_t;
constexpr Leaning kOutside = 0;
constexpr Leaning kUndecided = 127;
constexpr Leaning kInside = 2 * kUndecided;

bool isInDoubt(Leaning leaning) {
    return leaning != kOutside && leaning != kInside;
}

/// What sets the scale of the logits and of the image's differences.
struct Scales {
    float sureLogit;
    float typicalEdge;
};

float nthSmallest(std::vector<float> values, std::size_t n, float otherwise) {
    if (n >= values.size()) {
        return otherwise;
    }
    std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(n));
    return values[n];
}

/// Where the network hedges over many cells, a flood through all of them would follow the noise and fray the border.
/// So the doubt is narrowed to what lies between two cells, which the network cannot see.
Belief steepened(const Belief& belief) {
    constexpr float kFlatSlope = 0.15F;
    const Cube<float>& logits = belief.logits;
    Belief steep = belief;
    logits.cells().grown(-1).forEach([&](const Index3& cell) {
        if (std::abs(logits[cell]) >= 2 * kSureLogit) {
            return;
        }
        float squares = 0;
        for (std::size_t side = 0; side < 6; side += 2) {
            const float slope = (logits[cell + stepOfSide(side)] - logits[cell - stepOfSide(side)]) / 2;
            squares += slope * slope;
        }
        steep.logits[cell] *= std::max(1.0F, kLeastSlope / (std::sqrt(squares) + kFlatSlope));
    });
    return steep;
}

Scales scalesOf(const Question& question, const Belief& belief) {
    const Volume& image = question.images.front();
    const Field& field = belief.field;
    const auto valueAt = [&](const Index3& cell) {
        const Vec3 voxel{field.voxelAt(0, cell[0]), field.voxelAt(1, cell[1]), field.voxelAt(2, cell[2])};
        return image.valueAt(image.extent().offset(image.extent().clamp(nearestVoxel(voxel))));
    };
    std::vector<float> doubts;
    std::vector<float> edges;
    field.cellsCoveredBy(question.region).forEach([&](const Index3& cell) {
        const float logit = belief.logits[cell];
        if (std::abs(logit) >= kSureLogit) {
            return;
        }
        doubts.push_back(std::abs(logit));
        for (std::size_t side = 0; side < 6 && logit > 0; ++side) {
            const Index3 next = cell + stepOfSide(side);
            if (belief.logits.cells().contains(next) && belief.logits[next] <= 0) {
                edges.push_back(static_cast<float>(std::abs(valueAt(cell) - valueAt(next))));
            }
        }
    });
    std::erase_if(edges, [](float edge) { return !std::isnormal(edge); });
    // Where resampling has left dust in a flat region, its steps are no edges.
    const float dust = kDustShare * nthSmallest(edges, edges.size() * 49 / 50, 0);
    std::erase_if(edges, [dust](float edge) { return edge < dust; });
    const auto affordable = static_cast<std::size_t>(kMostInDoubt / field.voxelsPerCell());
    return {std::max(nthSmallest(doubts, affordable, kSureLogit), 1e-3F),
            nthSmallest(edges, edges.size() / 2, std::numeric_limits<float>::min())};
}

/// Where the voxels of a box's rows lie among a field's cells.
struct Columns {
    std::vector<Between> places;
    /// For each cell, and one more: the first voxel at its centre or beyond. The first cell also has those before it.
    std::vector<int> firstFrom;

    Columns(const Field& field, const Box& box) {
        for (int x = box.lower[0]; x < box.upper[0]; ++x) {
            const int cell = places.emplace_back(field.cellAt(0, x), field.side).lower;
            firstFrom.resize(cell + 1, x - box.lower[0]);
        }
        firstFrom.resize(field.side + 1, box.upper[0] - box.lower[0]);
    }
};

std::vector<std::size_t> linkedAxes(const Grid& grid) {
    std::vector<std::size_t> axes{0, 1, 2};
    std::erase_if(axes, [&](std::size_t axis) { return grid.spacing[axis] > kThickestLinked * grid.finestSpacing(); });
    return axes;
}

class Slab {
public:
    Slab(const Box& box, const Question& question, const Belief& belief, const Scales& scales, MemoryMeter& meter)
        : box_(box), extent_(box.extent()), image_(question.images.front()), scales_(scales),
          leanings_(box.voxelCount(), &meter) {
        leanAsBelieved(belief);
        mark(question.hints.inside, kInside);
        mark(question.hints.outside, kOutside);
    }

    void settle(MemoryMeter& meter) {
        image_.visit([&](auto voxels) { flood(voxels, meter); });
        // No path leads to these: they lie in a slab or a slice that is all in doubt.
        for (const Position voxel : inDoubt_) {
            leanings_[voxel] = leanings_[voxel] > kUndecided ? kInside : kOutside;
        }
    }

    /// Of the voxels in these slices that are inside and have a finite value.
    [[nodiscard]] std::vector<LabelMap::Run> runsIn(int firstSlice, int endSlice) {
        std::vector<LabelMap::Run> runs;
        Box{{box_.lower[0], box_.lower[1], firstSlice}, {box_.lower[0] + 1, box_.upper[1], endSlice}}.forEach(
            [&](const Index3& first) {
                const std::span row(&leanings_[extent_.offset(first - box_.lower)], extent_[0]);
                const std::size_t offset = image_.extent().offset(first);
                leaveOutMissing(row, offset);
                for (std::size_t begin = next(row, 0, kInside); begin < row.size();) {
                    const std::size_t end = next(row, begin, kOutside);
                    runs.push_back({offset + begin, offset + end, 1});
                    begin = next(row, end, kInside);
                }
            });
        return runs;
    }

private:
    static std::size_t next(std::span<const Leaning> row, std::size_t from, Leaning verdict) {
        const void* const found = std::memchr(row.data() + from, verdict, row.size() - from);
        return found != nullptr ? static_cast<const Leaning*>(found) - row.data() : row.size();
    }

    void leanAsBelieved(const Belief& belief) {
        const Field& field = belief.field;
        const Columns columns(field, box_);
        std::vector<float> logits(field.side);
        Position first = 0;
        for (int z = box_.lower[2]; z < box_.upper[2]; ++z) {
            for (int y = box_.lower[1]; y < box_.upper[1]; ++y, first += extent_[0]) {
                interpolateRow(belief.logits, {field.cellAt(1, y), field.side}, {field.cellAt(2, z), field.side},
                               logits);
                leanRow(first, logits, columns);
            }
        }
    }

    /// Only between cells that are not sure of the same verdict are the voxels looked at one by one.
    void leanRow(Position first, std::span<const float> logits, const Columns& columns) {
        const float sure = scales_.sureLogit;
        Leaning* const row = &leanings_[first];
        for (auto cell = logits.begin(); cell != logits.end();) {
            const bool inside = *cell > 0;
            const auto other = inside ? std::find_if(cell, logits.end(), [&](float logit) { return logit < sure; })
                                      : std::find_if(cell, logits.end(), [&](float logit) { return logit > -sure; });
            const auto lastSure = std::max(cell, other == logits.begin() ? other : other - 1);
            int x = columns.firstFrom[lastSure - logits.begin()];
            if (inside) {
                std::fill(row + columns.firstFrom[cell - logits.begin()], row + x, kInside);
            }
            for (cell = lastSure + 1; x < columns.firstFrom[cell - logits.begin()]; ++x) {
                row[x] = static_cast<Leaning>(kUndecided *
                                              (1 + std::clamp(columns.places[x].in(logits) / sure, -1.0F, 1.0F)));
                if (isInDoubt(row[x])) {
                    inDoubt_.push_back(first + x);
                }
            }
        }
    }

    void mark(std::span<const Box> markers, Leaning verdict) {
        for (const Box& run : markers) {
            run.intersection(box_).forEach(
                [&](const Index3& at) { leanings_[extent_.offset(at - box_.lower)] = verdict; });
        }
    }

    /// A path costs its heaviest arc, and an arc is heavy where the image has an edge and the logits are near 0. The
    /// queue holds offers: a voxel, with the verdict in the lowest bit. The first to come out wins.
    template <class T>
    void flood(std::span<const T> voxels, MemoryMeter& meter) {
        constexpr std::uint32_t kHeaviest = 63;
        const Extent& scan = image_.extent();
        const std::vector<std::size_t> axes = linkedAxes(image_.grid());
        // Calls `visit(neighbour, cost of the arc)` for the neighbours that are in doubt, or for the others.
        const auto forArcs = [&](Position voxel, bool inDoubt, const auto& visit) {
            const Index3 at = extent_.index(voxel);
            const std::size_t onScan = scan.offset(at + box_.lower);
            const auto consider = [&](std::size_t neighbour, std::size_t neighbourOnScan) {
                if (isInDoubt(leanings_[neighbour]) == inDoubt) {
                    const float step =
                        std::abs(static_cast<float>(voxels[onScan]) - static_cast<float>(voxels[neighbourOnScan]));
                    const float weight = arcWeight(step, leanings_[voxel] + leanings_[neighbour]);
                    visit(static_cast<Position>(neighbour), static_cast<std::uint32_t>(kHeaviest * weight));
                }
            };
            for (const std::size_t axis : axes) {
                if (at[axis] > 0) {
                    consider(voxel - extent_.stride(axis), onScan - scan.stride(axis));
                }
                if (at[axis] + 1 < extent_[axis]) {
                    consider(voxel + extent_.stride(axis), onScan + scan.stride(axis));
                }
            }
        };

        BucketQueue<std::uint32_t> offers(kHeaviest, Ties::Fifo, meter);
        for (const Position voxel : inDoubt_) {
            std::pair best{kInfinite<std::uint32_t>, 0U};
            forArcs(voxel, false, [&](Position seed, std::uint32_t cost) {
                best = std::min(best, {cost, leanings_[seed] == kInside ? 1U : 0U});
            });
            if (best.first <= kHeaviest) {
                offers.push(2 * voxel + best.second, best.first);
            }
        }
        offers.drain([&](Position offer) {
            if (const Position voxel = offer / 2; isInDoubt(leanings_[voxel])) {
                // The queue raises a cost to the present one, which takes the maximum along the path.
                forArcs(voxel, true, [&](Position to, std::uint32_t cost) { offers.push(2 * to + offer % 2, cost); });
                leanings_[voxel] = offer % 2 == 1 ? kInside : kOutside;
            }
            return true;
        });
    }

    /// From 0 to 1.
    [[nodiscard]] float arcWeight(float step, int leaningOfBoth) const {
        const float contrast = std::isfinite(step) ? step / (step + scales_.typicalEdge) : 1;
        const float sureness = static_cast<float>(std::abs(leaningOfBoth - 2 * kUndecided)) / (2 * kUndecided);
        return (kPlainArc + contrast) / ((kPlainArc + 1) * (1 + sureness));
    }

    void leaveOutMissing(std::span<Leaning> row, std::size_t offset) const {
        image_.visit([&]<class T>(std::span<const T> voxels) {
            for (std::size_t x = 0; std::is_floating_point_v<T> && x < row.size(); ++x) {
                row[x] = std::isfinite(voxels[offset + x]) ? row[x] : kOutside;
            }
        });
    }

    Box box_;
    Extent extent_;
    const Volume& image_;
    Scales scales_;
    Buffer<Leaning> leanings_;
    std::vector<Position> inDoubt_;
};

} // namespace

LabelMap settleBorder(const Question& question, const Belief& given, MemoryMeter& meter, const Progress& progress) {
    const Belief belief = steepened(given);
    const Scales scales = scalesOf(question, belief);
    Box possible;
    belief.logits.cells().forEach([&](const Index3& cell) {
        if (belief.logits[cell] > -scales.sureLogit) {
            possible.include(cell);
        }
    });
    const Box domain =
        belief.field.voxelsIn(possible.grown(1).intersection(belief.logits.cells())).intersection(question.region);

    std::vector<std::vector<LabelMap::Run>> found(domain.empty() ? 0 : (domain.extent()[2] - 1) / kSlabSlices + 1);
    parallelFor(found.size(), [&](std::size_t i) {
        progress.throwIfCancelled();
        Box slices = domain;
        slices.lower[2] += static_cast<int>(i) * kSlabSlices;
        slices.upper[2] = std::min(slices.lower[2] + kSlabSlices, domain.upper[2]);
        Slab slab(slices.grown(kSlabHalo).intersection(domain), question, belief, scales, meter);
        slab.settle(meter);
        found[i] = slab.runsIn(slices.lower[2], slices.upper[2]);
    });
    std::vector<LabelMap::Run> runs;
    for (const auto& part : found) {
        runs.insert(runs.end(), part.begin(), part.end());
    }
    const MemoryMeter::Charge charge(&meter, 2 * runs.size() * sizeof(LabelMap::Run));
    return LabelMap::fromRuns(question.images.front().extent(), runs);
}

} // namespace tarn::adaptive
