#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

namespace tarn {

/// Union-find over an array that the caller owns. A set's root is its smallest member, so the result does not depend
/// on the order of the joins, and threads may work at once on ranges of members that they do not share.
class DisjointSets {
public:
    using Member = std::uint32_t;

    /// Takes the array as it is. No member's parent is larger than the member.
    explicit DisjointSets(std::span<Member> parents) : parents_(parents) {}

    /// Puts each member in a set of its own.
    static DisjointSets singletons(std::span<Member> parents) {
        std::iota(parents.begin(), parents.end(), 0);
        return DisjointSets(parents);
    }

    Member find(Member member) {
        while (parents_[member] != member) {
            member = parents_[member] = parents_[parents_[member]];
        }
        return member;
    }

    /// Rem's algorithm with splicing: both paths are climbed together, and only until they meet.
    void join(Member a, Member b) {
        Member higher = parents_[a];
        Member lower = parents_[b];
        while (higher != lower) {
            if (higher < lower) {
                std::swap(higher, lower);
                std::swap(a, b);
            }
            parents_[a] = lower;
            if (a == higher) {
                return;
            }
            a = higher;
            higher = parents_[a];
        }
    }

    /// Returns false if they were one set already.
    bool joinIfApart(Member a, Member b) {
        const auto [root, other] = std::minmax({find(a), find(b)});
        parents_[other] = root;
        return root != other;
    }

    /// Also adds up the sets' sizes, which are kept at their roots, with 0 elsewhere. Returns false if they were one
    /// set already.
    bool join(Member a, Member b, std::span<std::uint32_t> sizes) {
        const auto [root, other] = std::minmax({find(a), find(b)});
        if (root != other) {
            parents_[other] = root;
            sizes[root] += std::exchange(sizes[other], 0);
        }
        return root != other;
    }

    /// Overwrites each member's entry with the number of its set, in the order of the roots, or with 0 if `isKept`
    /// rejects the root. Returns how many sets were kept. The object is of no use afterwards.
    template <class IsKept>
    std::size_t numberFromOne(const IsKept& isKept) {
        Member count = 0;
        for (std::size_t member = 0; member < parents_.size(); ++member) {
            const Member parent = parents_[member];
            const Member inherited = parents_[parent];
            const auto isRoot = static_cast<Member>(parent == member);
            const Member isNew = isRoot & static_cast<Member>(isKept(member));
            count += isNew;
            parents_[member] = isNew * count + (1 - isRoot) * inherited; // Arithmetic, since roots come at random.
        }
        return count;
    }

    /// For members of which 0 stands for the background.
    std::size_t numberFromOne() {
        return numberFromOne([](std::size_t root) { return root != 0; });
    }

private:
    std::span<Member> parents_;
};

} // namespace tarn
