#include "gpu/trusted_devices.hpp"

namespace tarn::gpu {
namespace {

/// Several tiles along each axis, cut short at the far sides. The values are those of a fixed hash, and so dense that
/// the components wind through many tiles.
Volume trialVolume(unsigned kinds, unsigned inSixteen) {
    Volume volume({{27, 19, 10}}, VoxelType::UInt8);
    for (std::uint32_t state = 1; std::uint8_t& value : volume.writableVoxels<std::uint8_t>()) {
        state = state * 1'664'525 + 1'013'904'223;
        value = static_cast<std::uint8_t>(state >> 28U < inSixteen ? 1 + (state >> 20U) % kinds : 0);
    }
    return volume;
}

std::string faultOf(Device& device, Algorithm algorithm) {
    Progress unwatched;
    try {
        for (const auto& [volume, connectivity] :
             {std::pair(trialVolume(2, 12), Connectivity::Faces), {trialVolume(1, 2), Connectivity::Corners}}) {
            const ComponentOptions options{.connectivity = connectivity};
            const Components found = labelOnDevice(device, volume, options, algorithm, unwatched);
            const Components known = labelComponentsInTwoPasses(volume, options, unwatched);
            if (found.count != known.count || !std::ranges::equal(found.labels.bytes(), known.labels.bytes())) {
                return "labelled a test volume wrongly";
            }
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
    auto& [device, faults] = entries_[{info.api, info.index}];
    if (!device) {
        device = info.api == Api::Cuda ? openCuda(info.index) : openOpenCl(info.index);
    }
    if (!faults.contains(algorithm)) {
        faults.emplace(algorithm, faultOf(*device, algorithm));
    }
    if (const std::string& fault = faults.at(algorithm); !fault.empty()) {
        throw UntrustedDevice(info.name + ' ' + fault);
    }
    return *device;
}

} // namespace tarn::gpu
