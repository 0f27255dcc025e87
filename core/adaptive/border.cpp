#include "core/adaptive/border.hpp"

#include "core/ift/image_foresting.hpp"

namespace tarn::adaptive {
namespace {

/// A voxel whose logit is smaller than this is in doubt.
constexpr double kSureLogit = 1.5;
/// How much a step between a voxel and its like weighs, beside one across the object's typical edge.
constexpr double kPlainStep = 0.5;

/// The work is done in tiles, so that time and memory follow the border. Paths are short, and a halo holds them.
constexpr int kTileSide = 32;
constexpr int kHalo = 2;

enum class Side : std::uint8_t { Outside, Inside, InDoubt };

/// The logits of the voxels in `box`, in raster order.
std::vector<float> logitsIn(const Box& box, const Belief& belief) {
    const Field& field = belief.field;
    std::vector<Between> columns;
    for (int x = box.lower[0]; x < box.upper[0]; ++x) {
        columns.emplace_back(field.cellAt(0, x), field.side);
    }
    std::vector<float> logits(box.voxelCount());
    std::vector<float> row(field.side);
    auto out = logits.begin();
    for (int z = box.lower[2]; z < box.upper[2]; ++z) {
        for (int y = box.lower[1]; y < box.upper[1]; ++y) {
            interpolateRow(belief.logits, {field.cellAt(1, y), field.side}, {field.cellAt(2, z), field.side}, row);
            out = std::ranges::transform(columns, out, [&](const Between& x) { return x.in(row); }).out;
        }
    }
    return logits;
}

std::vector<float> valuesIn(const Box& box, const Volume& image) {
    std::vector<float> values(box.voxelCount());
    image.visit([&](auto voxels) {
        auto out = values.begin();
        Box{box.lower, {box.lower[0] + 1, box.upper[1], box.upper[2]}}.forEach([&](const Index3& first) {
            const auto row = voxels.subspan(image.extent().offset(first), box.upper[0] - first[0]);
            out = std::ranges::transform(row, out, [](auto value) { return static_cast<float>(value); }).out;
        });
    });
    return values;
}

/// The median difference between the voxels on either side of the belief's border, one cell apart.
float typicalEdge(const Question& question, const Belief& belief) {
    const Volume& image = question.images.front();
    const Field& field = belief.field;
    const auto valueAt = [&](const Index3& cell) {
        const Vec3 voxel{field.voxelAt(0, cell[0]), field.voxelAt(1, cell[1]), field.voxelAt(2, cell[2])};
        return image.valueAt(image.extent().offset(image.extent().clamp(nearestVoxel(voxel))));
    };
    std::vector<float> steps;
    belief.logits.cells().grown(-1).forEach([&](const Index3& cell) {
        for (std::size_t side = 1; side < 6; side += 2) {
            const Index3 next = cell + stepOfSide(side);
            if ((belief.logits[cell] > 0) != (belief.logits[next] > 0)) {
                const auto step = static_cast<float>(std::abs(valueAt(cell) - valueAt(next)));
                if (std::isnormal(step)) {
                    steps.push_back(step);
                }
            }
        }
    });
    const auto median = steps.begin() + std::ssize(steps) / 2;
    std::ranges::nth_element(steps, median);
    return steps.empty() ? 1 : *median;
}

class Tile {
public:
    Tile(const Box& box, const Question& question, const Belief& belief)
        : box_(box), extent_(box.extent()), logits_(logitsIn(box, belief)),
          values_(valuesIn(box, question.images.front())), sides_(logits_.size()) {
        for (std::size_t i = 0; i < sides_.size(); ++i) {
            const Side likely = logits_[i] > 0 ? Side::Inside : Side::Outside;
            sides_[i] = std::abs(logits_[i]) < static_cast<float>(kSureLogit) ? Side::InDoubt : likely;
        }
        mark(question.hints.inside, Side::Inside);
        mark(question.hints.outside, Side::Outside);
        for (std::size_t i = 0; i < sides_.size(); ++i) {
            sides_[i] = std::isfinite(values_[i]) ? sides_[i] : Side::Outside;
        }
    }

    /// A path costs its heaviest arc, and an arc is heavy where the image has an edge and the logits are near 0.
    void settle(float edge, MemoryMeter& meter, const Progress& progress) {
        progress.throwIfCancelled();
        const std::vector<std::uint8_t> isSeed = seeds();
        using Cost = std::uint8_t;
        constexpr Cost kHeaviest = 254;
        const auto handicap = [&](Position voxel) { return isSeed[voxel] != 0 ? Cost{0} : kInfinite<Cost>; };
        const auto extend = [&](Cost cost, const Arc& arc) {
            if (sides_[arc.to] != Side::InDoubt) {
                return kInfinite<Cost>;
            }
            const float step = std::abs(values_[arc.from] - values_[arc.to]);
            const float contrast = std::isfinite(step) ? step / (step + edge) : 1;
            const float logit = (logits_[arc.from] + logits_[arc.to]) / static_cast<float>(2 * kSureLogit);
            const auto plain = static_cast<float>(kPlainStep);
            const float weight = (plain + contrast) / (plain + 1) / (1 + std::abs(logit));
            return std::max(cost, static_cast<Cost>(kHeaviest * weight));
        };
        Progress unwatched;
        const auto forest =
            growForest(Adjacency(extent_, Connectivity::Faces), costFunction<false>(kHeaviest, handicap, extend),
                       {.keepRoots = true}, meter, unwatched);
        for (std::size_t i = 0; i < sides_.size(); ++i) {
            if (sides_[i] == Side::InDoubt) {
                const Side likely = logits_[i] > 0 ? Side::Inside : Side::Outside;
                sides_[i] = forest.roots[i] != i ? sides_[forest.roots[i]] : likely;
            }
        }
    }

    /// Of the voxels in `core` that are inside.
    [[nodiscard]] std::vector<LabelMap::Run> runsIn(const Box& core, const Extent& scan) const {
        std::vector<LabelMap::Run> runs;
        Box{core.lower, {core.lower[0] + 1, core.upper[1], core.upper[2]}}.forEach([&](const Index3& first) {
            const std::span row(&sides_[extent_.offset(first - box_.lower)], core.upper[0] - first[0]);
            const auto offsetOf = [&](auto side) { return scan.offset(first) + (side - row.begin()); };
            for (auto begin = row.begin(); (begin = std::find(begin, row.end(), Side::Inside)) != row.end();) {
                const auto end = std::find(begin, row.end(), Side::Outside);
                runs.push_back({offsetOf(begin), offsetOf(end), 1});
                begin = end;
            }
        });
        return runs;
    }

private:
    void mark(std::span<const Box> markers, Side side) {
        for (const Box& run : markers) {
            run.intersection(box_).forEach([&](const Index3& at) { sides_[extent_.offset(at - box_.lower)] = side; });
        }
    }

    /// The voxels that are not in doubt, but beside one that is.
    [[nodiscard]] std::vector<std::uint8_t> seeds() const {
        std::vector<std::uint8_t> isSeed(sides_.size());
        const FaceNeighbours neighboursOf(extent_);
        for (Position voxel = 0; voxel < sides_.size(); ++voxel) {
            if (sides_[voxel] == Side::InDoubt) {
                for (const Position neighbour : neighboursOf(voxel)) {
                    isSeed[neighbour] = sides_[neighbour] != Side::InDoubt ? 1 : 0;
                }
            }
        }
        return isSeed;
    }

    Box box_;
    Extent extent_;
    std::vector<float> logits_;
    std::vector<float> values_;
    std::vector<Side> sides_;
};

/// Those that may hold some of the object.
std::vector<Box> tilesOf(const Box& domain, const Belief& belief) {
    std::vector<Box> tiles;
    const auto tilesAlong = [&](std::size_t axis) { return (domain.extent()[axis] + kTileSide - 1) / kTileSide; };
    Box{{0, 0, 0}, {tilesAlong(0), tilesAlong(1), tilesAlong(2)}}.forEach([&](const Index3& at) {
        const Index3 lower = domain.lower + Index3{at[0] * kTileSide, at[1] * kTileSide, at[2] * kTileSide};
        const Box tile = Box{lower, lower + Index3{kTileSide, kTileSide, kTileSide}}.intersection(domain);
        bool possible = false;
        belief.field.cellsCoveredBy(tile).grown(1).intersection(belief.logits.cells()).forEach([&](const Index3& cell) {
            possible = possible || belief.logits[cell] > -kSureLogit;
        });
        if (possible) {
            tiles.push_back(tile);
        }
    });
    return tiles;
}

} // namespace

LabelMap settleBorder(const Question& question, const Belief& belief, MemoryMeter& meter, Progress& progress) {
    const Extent& scan = question.images.front().extent();
    const Box domain = belief.field.voxelsIn(belief.logits.cells()).intersection(question.region);
    const std::vector<Box> tiles = tilesOf(domain, belief);
    const float edge = typicalEdge(question, belief);
    std::vector<std::vector<LabelMap::Run>> found(tiles.size());
    parallelFor(tiles.size(), [&](std::size_t i) {
        Tile tile(tiles[i].grown(kHalo).intersection(domain), question, belief);
        tile.settle(edge, meter, progress);
        found[i] = tile.runsIn(tiles[i], scan);
    });
    std::vector<LabelMap::Run> runs;
    for (const auto& part : found) {
        runs.insert(runs.end(), part.begin(), part.end());
    }
    const MemoryMeter::Charge charge(&meter, 2 * runs.size() * sizeof(LabelMap::Run));
    std::ranges::sort(runs, {}, &LabelMap::Run::begin);
    return LabelMap::fromRuns(scan, runs);
}

} // namespace tarn::adaptive
