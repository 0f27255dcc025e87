#pragma once

#include "core/volume/adjacency.hpp"
#include "core/volume/memory.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// What every operator is given beside its input.
struct OperatorContext {
    MemoryMeter& meter;
    Progress& progress;
    Connectivity connectivity = Connectivity::Faces;
};

/// Whether an operator works on an image's basins, or on its domes by turning it upside down.
enum class Polarity : std::uint8_t { Basins, Domes };

} // namespace tarn
