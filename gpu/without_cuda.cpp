#include "gpu/device.hpp"

namespace tarn::gpu {

void surveyCuda(DeviceSurvey& survey) {
    survey.notes.emplace_back("This build has no CUDA support");
}

std::unique_ptr<Device> openCuda(std::size_t /*index*/) {
    throw DeviceError("this build has no CUDA support");
}

} // namespace tarn::gpu
