#pragma once

#include "core/adaptive/convolution.hpp"
#include "core/adaptive/cube.hpp"
#include "core/volume/progress.hpp"

namespace tarn::adaptive {

struct Answer {
    /// Positive in the object.
    Cube<float> logits;
    /// The Dice that the network expects its answer to have with the whole object, in the field or not.
    float rating = 0;
};

/// The U-Net of training/network.py. Threads may use one at once.
class Network {
public:
    /// `weights` is a file as training/weights.py writes it. Throws Error if it has another size.
    explicit Network(std::span<const std::byte> weights);

    /// With the weights that are compiled in.
    [[nodiscard]] static const Network& builtIn();

    /// The side of `features` is a multiple of 8. Throws Cancelled.
    [[nodiscard]] Answer operator()(const Tensor& features, MemoryMeter& meter, const Progress& progress,
                                    Instructions instructions = bestInstructions()) const;

private:
    std::vector<Convolution> layers_;
};

} // namespace tarn::adaptive
