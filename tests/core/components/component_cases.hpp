#pragma once

#include "core/components/components.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

using Labeller = std::function<Components(const Volume&, const ComponentOptions&)>;

/// A flood fill from each unlabelled voxel in raster order.
Labels plainComponents(const Volume& image, const ComponentOptions& options);

/// Compares `labeller` with the flood fill on the cases that every implementation has to get right.
void checkLabeller(const Labeller& labeller);

} // namespace tarn::test
