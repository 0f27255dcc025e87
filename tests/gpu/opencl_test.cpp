#include "tests/gpu/device_suite.hpp"
#include "tests/support/suite.hpp"

namespace tarn::test {

class OpenClTest : public DeviceSuite {
    Q_OBJECT

public:
    /// Never skipped: scripts/test installs PoCL.
    OpenClTest() : DeviceSuite(gpu::DeviceChoice::OpenCl) {}
};

TARN_SUITE("opencl", OpenClTest)

} // namespace tarn::test

#include "opencl_test.moc"
