#pragma once

#include "core/adaptive/row_products.hpp"
#include "core/adaptive/tensor.hpp"

#include <functional>

// A 3 × 3 × 3 convolution in a quarter of the products: Winograd's F(4, 3) along y and along z, after Lavin and Gray,
// "Fast algorithms for convolutional neural networks" (2016). A tile of 4 × 4 rows takes 36 convolutions of a row in
// place of 144. Along x it stays a plain convolution, so every other step is a loop over whole rows.
namespace tarn::adaptive {

/// Takes a row of results, and the cell with which it starts. Several threads may call it at once.
using RowSink = std::function<void(const Index3&, std::span<const float>)>;

/// From weights that are indexed z, y, x, input, output, and then the biases.
[[nodiscard]] std::vector<WeightMatrix> winogradMatrices(std::span<const float> parameters, int outputs);

void convolveAfterWinograd(const Tensor& input, std::span<const WeightMatrix> matrices, Instructions instructions,
                           MemoryMeter& meter, const RowSink& sink);

} // namespace tarn::adaptive
