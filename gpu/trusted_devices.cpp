#include "gpu/trusted_devices.hpp"

#include "gpu/device_trials.hpp"

namespace tarn::gpu {
namespace {

std::string faultOf(Device& device, Algorithm algorithm) {
    // Several tiles along each axis, cut short at the far sides, through which the components wind.
    const Extent extent(67, 19, 10);
    try {
        if (!labelsRightly(device, speckledVolume(extent, VoxelType::UInt8, 1, 6), Connectivity::Faces, algorithm) ||
            !labelsRightly(device, speckledVolume(extent, VoxelType::UInt8, 1, 2), Connectivity::Corners, algorithm)) {
            return "labelled a test volume wrongly";
        }
    } catch (const DeviceMemoryError&) {
        throw; // There may be room another time.
    } catch (const DeviceError& error) {
        return std::string("failed on a test volume (") + error.what() + ")";
    }
    return {};
}

} // namespace

Device& TrustedDevices::get(const DeviceInfo& info, Algorithm algorithm) {
    auto& [device, faults, loss] = entries_[{info.api, info.index}];
    if (!loss.empty()) {
        throw UntrustedDevice(loss);
    }
    if (!device) {
        device = openDevice(info);
    }
    if (!faults.contains(algorithm)) {
        faults.emplace(algorithm, faultOf(*device, algorithm));
    }
    if (const std::string& fault = faults.at(algorithm); !fault.empty()) {
        throw UntrustedDevice(info.name + ' ' + fault);
    }
    return *device;
}

std::string TrustedDevices::retire(const DeviceInfo& info, const DeviceLost& error) {
    Entry& entry = entries_[{info.api, info.index}];
    entry.device.reset();
    entry.loss = info.name + " is not used again until Tarn is restarted (" + error.what() + ")";
    return entry.loss;
}

} // namespace tarn::gpu
