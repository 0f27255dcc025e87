#pragma once

#include "gpu/device_trials.hpp"
#include "gpu/find_components.hpp"
#include "tests/core/components/component_cases.hpp"

namespace tarn::test {

/// The same tests for either API.
class DeviceSuite : public Suite {
    Q_OBJECT

protected:
    explicit DeviceSuite(gpu::DeviceChoice api) : api_(api) {}

private slots:
    void initTestCase() {
        info_ = gpu::chooseEngine(gpu::surveyDevices(api_), api_, {}).device.value_or(gpu::DeviceInfo());
        qInfo("%s", info_.description().c_str());
    }

    void unionFindMatchesThePlainVersion() { check(gpu::Algorithm::UnionFind); }
    void labelEquivalenceMatchesThePlainVersion() { check(gpu::Algorithm::LabelEquivalence); }
    void propagationMatchesThePlainVersion() { check(gpu::Algorithm::Propagation); }

    void binaryVolumesWith26NeighboursGoByBlocks() {
        const auto device = open();
        for (unsigned seed = 0; seed < 60; ++seed) {
            Random random(seed);
            const Volume image = makeVolume<std::uint8_t>(
                {random.extent(25)}, [&](Index3) { return random.chance(0.02 * (seed % 15)) ? 7 : 0; });
            const ComponentOptions options{.connectivity = Connectivity::Corners};
            Progress progress;
            QCOMPARE(valuesOf(gpu::labelOnDevice(*device, image, options, {}, progress).labels),
                     valuesOf(labelComponentsInTwoPasses(image, options, progress).labels));
            QCOMPARE(progress.snapshot().figures.at(0).name, "Union-find");
        }
    }

    /// These take several launches along one axis or another, and their keys pass through the staging buffer in parts.
    void largeVolumesGoInParts() {
        const auto device = open();
        for (const Extent& extent : {Extent(2100, 2100, 2), Extent(1, 3, 600'000), Extent(2, 2, 70'000)}) {
            Progress progress;
            QVERIFY(gpu::raceWithCpu(*device, gpu::blobbyVolume(extent), Connectivity::Corners, progress).agrees);
        }
        QVERIFY(gpu::labelsRightly(*device, gpu::speckledVolume({260, 260, 130}, VoxelType::Int16, 2, 3),
                                   Connectivity::Faces, gpu::Algorithm::UnionFind));
    }

    void reportsTheDeviceAndItsStages() {
        Progress progress;
        const auto found = gpu::findComponents(rowOf<std::uint8_t>({1, 0, 1}), {}, {info_}, progress);
        QVERIFY(found.device && found.warnings.empty() && found.components.count == 2);
        QStringList stages;
        for (const Progress::Stage& stage : progress.snapshot().stages) {
            stages << stage.name.c_str();
        }
        QCOMPARE(stages, (QStringList{"Start device", "Find runs", "Upload", "Kernels", "Download", "Write labels"}));
    }

    void fallsBackWithANoticeWhenTheVolumeDoesNotFit() {
        gpu::DeviceInfo small = info_;
        small.largestBufferBytes = 8;
        Progress progress;
        const auto found = gpu::findComponents(rowOf<std::uint8_t>({1, 0, 1}), {}, {small}, progress);
        QVERIFY(!found.device);
        QCOMPARE(valuesOf(found.components.labels), (std::vector<double>{1, 0, 2}));
        VERIFY_CONTAINS(found.warnings.at(0).c_str(), "does not fit");
    }

    void reportsCallsThatFail() {
        const auto device = open();
        QVERIFY_THROWS_EXCEPTION(gpu::DeviceMemoryError, device->allocate(gpu::Slot::Labels, std::size_t{1} << 50U));
        QVERIFY_THROWS_EXCEPTION(gpu::DeviceError, device->launch({"noSuchKernel"}, {1, 1, 1}, {}));
    }

private:
    [[nodiscard]] std::unique_ptr<gpu::Device> open() const { return gpu::openDevice(info_); }

    void check(gpu::Algorithm algorithm) const {
        const auto device = open();
        checkLabeller([&](const Volume& image, const ComponentOptions& options) {
            Progress progress;
            return gpu::labelOnDevice(*device, image, options, algorithm, progress);
        });
    }

    gpu::DeviceChoice api_;
    gpu::DeviceInfo info_;
};

} // namespace tarn::test
