#include "core/volume/text.hpp"
#include "tests/gpu/device_suite.hpp"
#include "tests/support/suite.hpp"

namespace tarn::test {

class CudaTest : public DeviceSuite {
    Q_OBJECT

public:
    CudaTest() : DeviceSuite(gpu::DeviceChoice::Cuda) {}

    [[nodiscard]] QString reasonToSkip() const override {
        const auto survey = gpu::surveyDevices(gpu::DeviceChoice::Cuda);
        return survey.devices.empty() ? "there is no CUDA device. " + QString::fromStdString(listed(survey.notes)) : "";
    }
};

TARN_SUITE("cuda", CudaTest)

} // namespace tarn::test

#include "cuda_test.moc"
