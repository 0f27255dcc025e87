#include "core/parcellation/scores.hpp"

#include "core/hierarchy/contacts.hpp"
#include "core/volume/face_neighbours.hpp"
#include "core/volume/parallel.hpp"

namespace tarn {
namespace {

std::optional<double> meanOfMeans(std::span<const Contact> contacts) {
    double sum = 0;
    std::size_t count = 0;
    for (const Contact& contact : contacts) {
        if (contact.count > 0) {
            sum += contact.mean();
            ++count;
        }
    }
    return count > 0 ? std::optional(sum / static_cast<double>(count)) : std::nullopt;
}

} // namespace

ParcelScores scoreParcels(std::span<const Edge> graph, std::span<const Label> parcelOf) {
    const std::size_t count = std::ranges::max(parcelOf);
    std::vector<double> sizes(count + 1);
    for (const Label parcel : parcelOf.subspan(1)) {
        ++sizes[parcel];
    }
    std::vector<Contact> inner(count + 1);
    std::vector<Contact> between;
    std::vector<double> outward(count + 1);
    for (const Edge& edge : graph) {
        const Contact contact = Contact::of(parcelOf[edge.a], parcelOf[edge.b], edge.affinity);
        if (contact.strongest.a == contact.strongest.b) {
            inner[contact.strongest.a].add(contact);
        } else {
            between.push_back(contact);
            ++outward[contact.strongest.a];
            ++outward[contact.strongest.b];
        }
    }
    addUpRepeats(between);

    ParcelScores scores{count, meanOfMeans(inner), meanOfMeans(between)};
    const auto parcels = static_cast<double>(count);
    scores.balance = static_cast<double>(parcelOf.size() - 1) / parcels / std::ranges::max(sizes);
    for (std::size_t parcel = 1; parcel <= count; ++parcel) {
        scores.jaggedness += std::pow(outward[parcel], 1.5) / sizes[parcel] / parcels;
    }
    return scores;
}

std::vector<std::vector<double>> meanTimeCourses(const Volume& series, const Volume& nodes,
                                                 std::span<const Label> groupOf) {
    const auto labels = nodes.voxels<Label>();
    std::vector<std::pair<Position, Label>> members;
    std::vector<double> sizes(std::ranges::max(groupOf));
    for (Position voxel = 0; voxel < labels.size(); ++voxel) {
        if (const Label group = groupOf[labels[voxel]]; group != 0) {
            members.emplace_back(voxel, group - 1);
            ++sizes[group - 1];
        }
    }
    requireMemory(static_cast<double>(sizes.size() * series.frameCount() * sizeof(double)), "the time courses");
    std::vector courses(sizes.size(), std::vector<double>(series.frameCount()));
    parallelFor(series.frameCount(), [&](std::size_t frame) {
        std::vector<double> sums(sizes.size());
        series.frame(frame).visit([&](auto values) {
            for (const auto& [voxel, row] : members) {
                sums[row] += static_cast<double>(values[voxel]);
            }
        });
        for (std::size_t row = 0; row < sums.size(); ++row) {
            courses[row][frame] = sums[row] / sizes[row];
        }
    });
    return courses;
}

} // namespace tarn
