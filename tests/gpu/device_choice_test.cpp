#include "gpu/find_components.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

#include <future>

namespace tarn::test {

class DeviceChoiceTest : public Suite {
    Q_OBJECT

    static gpu::DeviceInfo device(gpu::Api api, const std::string& name, bool isGpu) {
        return {api, 99, name, isGpu, 1U << 30U, 1U << 30U};
    }

    static std::string chosen(const std::vector<gpu::DeviceInfo>& devices, gpu::DeviceChoice choice) {
        const auto engine = gpu::chooseEngine({devices, {}}, choice, {});
        return engine.device ? engine.device->name : "CPU";
    }

private slots:
    /// Comes first, since a driver starts only once in a process.
    void threadsMayLookForDevicesAtOnce() {
        std::vector<std::future<gpu::DeviceSurvey>> surveys(8);
        for (auto& survey : surveys) {
            survey = std::async(std::launch::async, gpu::surveyDevices, gpu::DeviceChoice::OpenCl);
        }
        for (auto& survey : surveys) {
            const auto devices = survey.get().devices;
            QVERIFY(!devices.empty());
            QCOMPARE(devices.front().name, gpu::surveyDevices(gpu::DeviceChoice::OpenCl).devices.front().name);
        }
    }

    void automaticTakesOnlyARealGpu() {
        using enum gpu::DeviceChoice;
        const auto pocl = device(gpu::Api::OpenCl, "PoCL", false);
        const auto radeon = device(gpu::Api::OpenCl, "Radeon", true);
        const auto geforce = device(gpu::Api::Cuda, "GeForce", true);
        QCOMPARE(chosen({pocl}, Automatic), "CPU");
        QCOMPARE(chosen({pocl}, OpenCl), "PoCL");
        QCOMPARE(chosen({pocl, radeon}, Automatic), "Radeon");
        QCOMPARE(chosen({pocl, radeon, geforce}, Automatic), "GeForce");
        QCOMPARE(chosen({pocl, radeon, geforce}, OpenCl), "Radeon");
        QCOMPARE(chosen({geforce}, Cpu), "CPU");
        VERIFY_CONTAINS(errorOf([&] { chosen({pocl}, Cuda); }), "no CUDA device");
    }

    void aFailingDeviceIsAnErrorOnlyIfItWasAskedFor() {
        const Volume image = rowOf<std::uint8_t>({1, 0, 1});
        gpu::Engine engine{device(gpu::Api::OpenCl, "Unplugged", true)};
        Progress progress;
        VERIFY_CONTAINS(errorOf([&] { std::ignore = gpu::findComponents(image, {}, engine, progress); }),
                        "no longer there");
        engine.automatic = true;
        const auto found = gpu::findComponents(image, {}, engine, progress);
        QCOMPARE(found.components.count, 2U);
        VERIFY_CONTAINS(found.warnings.at(0).c_str(), "the CPU was used");
    }
};

TARN_SUITE("device_choice", DeviceChoiceTest)

} // namespace tarn::test

#include "device_choice_test.moc"
