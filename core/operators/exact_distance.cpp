#include "core/operators/exact_distance.hpp"

#include "core/volume/parallel.hpp"

namespace tarn {
namespace {

/// The lower envelope of the parabolas that stand on the values of one line.
class Envelope {
public:
    Envelope(std::size_t length, double spacing) : parabolas_(length + 1), unit_(spacing * spacing) {}

    void transform(std::span<float> line, std::span<Label> labels) {
        const std::size_t count = build(line, labels);
        std::size_t current = 0;
        for (std::size_t i = 0; i < line.size() && count > 0; ++i) {
            const auto x = static_cast<double>(i);
            while (current + 1 < count && parabolas_[current + 1].rise < x * parabolas_[current + 1].run) {
                ++current;
            }
            const Parabola& lowest = parabolas_[current];
            line[i] = static_cast<float>(lowest.height + unit_ * (x - lowest.centre) * (x - lowest.centre));
            if (!labels.empty()) {
                labels[i] = lowest.label;
            }
        }
    }

private:
    struct Parabola {
        double centre = 0;
        double height = 0;
        /// Its value at 0.
        double intercept = 0;
        /// It is the lowest from rise / run on. As a fraction, that needs no division.
        double rise = -1;
        double run = 0;
        Label label = 0;
    };

    std::size_t build(std::span<const float> line, std::span<const Label> labels) {
        std::size_t count = 0;
        for (std::size_t i = 0; i < line.size(); ++i) {
            if (std::isinf(line[i])) {
                continue;
            }
            const auto x = static_cast<double>(i);
            Parabola next{.centre = x,
                          .height = line[i],
                          .intercept = line[i] + unit_ * x * x,
                          .label = labels.empty() ? 0 : labels[i]};
            for (; count > 0; --count) { // The first starts at minus infinity, and is never dropped.
                const Parabola& last = parabolas_[count - 1];
                next.rise = next.intercept - last.intercept;
                next.run = 2 * unit_ * (x - last.centre);
                if (next.rise * last.run > last.rise * next.run) {
                    break;
                }
            }
            parabolas_[count++] = next;
        }
        return count;
    }

    std::vector<Parabola> parabolas_;
    double unit_;
};

/// Lines of a volume that lie side by side, copied so that each is in one piece.
template <class T>
class LineBundle {
public:
    static constexpr std::size_t kLanes = 16;

    LineBundle(std::span<T> volume, std::size_t length, std::size_t stride)
        : volume_(volume), length_(volume.empty() ? 0 : length), stride_(stride), copy_(kLanes * length_) {}

    void load(std::size_t first, std::size_t lanes) {
        exchange(first, lanes, [](const T& inVolume, T& inCopy) { inCopy = inVolume; });
    }
    void store(std::size_t first, std::size_t lanes) {
        exchange(first, lanes, [](T& inVolume, const T& inCopy) { inVolume = inCopy; });
    }
    [[nodiscard]] std::span<T> line(std::size_t lane) { return std::span(copy_).subspan(lane * length_, length_); }

private:
    template <class Move>
    void exchange(std::size_t first, std::size_t lanes, const Move& move) {
        for (std::size_t i = 0; i < length_; ++i) {
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                move(volume_[first + i * stride_ + lane], copy_[lane * length_ + i]);
            }
        }
    }

    std::span<T> volume_;
    std::size_t length_;
    std::size_t stride_;
    std::vector<T> copy_;
};

} // namespace

void squaredDistances(std::span<float> squares, std::span<Label> labels, const Grid& grid, Progress& progress) {
    constexpr std::size_t kLanes = LineBundle<float>::kLanes;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::size_t length = grid.extent[axis];
        const std::size_t stride = grid.extent.stride(axis);
        const std::size_t bundles = (stride + kLanes - 1) / kLanes;
        progress.report(axis, 3);
        parallelRanges(length > 1 ? squares.size() / (stride * length) * bundles : 0, 64,
                       [&](std::size_t begin, std::size_t end) {
                           progress.throwIfCancelled();
                           Envelope envelope(length, grid.spacing[axis]);
                           LineBundle values(squares, length, stride);
                           LineBundle carried(labels, length, stride);
                           for (std::size_t task = begin; task < end; ++task) {
                               const std::size_t lanes = std::min(kLanes, stride - task % bundles * kLanes);
                               const std::size_t first = task / bundles * stride * length + task % bundles * kLanes;
                               values.load(first, lanes);
                               carried.load(first, lanes);
                               for (std::size_t lane = 0; lane < lanes; ++lane) {
                                   envelope.transform(values.line(lane), carried.line(lane));
                               }
                               values.store(first, lanes);
                               carried.store(first, lanes);
                           }
                       });
    }
}

} // namespace tarn
