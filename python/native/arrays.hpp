#pragma once

#include "core/volume/volume.hpp"

#include <nanobind/ndarray.h>

namespace tarn::python {

namespace nb = nanobind;

/// (z, y, x), or (frames, z, y, x). The Python side has brought it into this form.
using Array = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
using ResultArray = nb::ndarray<nb::numpy>;
/// Along x, y and z.
using Spacing = std::array<double, 3>;

/// Shares the array's voxels, and must not outlive it.
[[nodiscard]] Volume volumeOver(const Array& array, const Spacing& spacing);

/// Hands the voxels over to NumPy.
[[nodiscard]] ResultArray arrayOver(Volume volume);

} // namespace tarn::python
