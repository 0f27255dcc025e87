#include "tests/gpu/device_suite.hpp"
#include "tests/support/suite.hpp"

namespace tarn::test {

class CudaTest : public DeviceSuite {
    Q_OBJECT

public:
    CudaTest() : DeviceSuite(gpu::DeviceChoice::Cuda) {}

    [[nodiscard]] QString reasonToSkip() const override {
        return gpu::surveyDevices(gpu::DeviceChoice::Cuda).devices.empty() ? "there is no CUDA device" : "";
    }
};

TARN_SUITE("cuda", CudaTest)

} // namespace tarn::test

#include "cuda_test.moc"
