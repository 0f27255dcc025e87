#pragma once

#include "core/system/immovable.hpp"
#include "core/volume/error.hpp"
#include "core/volume/extent.hpp"
#include "gpu/kernels/shape.h"

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace tarn::gpu {

class DeviceError : public Error {
public:
    using Error::Error;
};

/// The volume does not fit on the device.
class DeviceMemoryError : public DeviceError {
public:
    using DeviceError::DeviceError;
};

/// A kernel has failed, and the driver takes no more work for the device from this process.
class DeviceLost : public DeviceError {
public:
    using DeviceError::DeviceError;
};

enum class Api : std::uint8_t { Cuda, OpenCl };

struct DeviceInfo {
    Api api = Api::OpenCl;
    /// Its place among the devices of that API.
    std::size_t index = 0;
    std::string name;
    /// False for OpenCL on a processor, such as PoCL.
    bool isGpu = false;
    std::size_t memoryBytes = 0;
    std::size_t largestBufferBytes = 0;
    bool isNvidia = false;

    /// "cuda" or "opencl"
    [[nodiscard]] std::string apiName() const { return api == Api::Cuda ? "cuda" : "opencl"; }
    /// Says so if it is not a GPU.
    [[nodiscard]] std::string description() const {
        return std::string(api == Api::Cuda ? "CUDA" : "OpenCL") + (isGpu ? ": " : ", not a GPU: ") + name;
    }
};

struct DeviceSurvey {
    std::vector<DeviceInfo> devices;
    /// Why an API or a device is not among them.
    std::vector<std::string> notes;
    /// So many of those, from the first, are about CUDA. The rest are about OpenCL.
    std::size_t cudaNotes = 0;
    /// NVIDIA's driver is there, but it or a card is too old for the CUDA of this build.
    bool isTooOldForCuda = false;
};

/// The buffers that every kernel takes, in the order of its arguments.
enum class Slot : std::uint8_t { Foreground, Starts, RunsBefore, Keys, Labels, Scratch, RunLabels, Result };
inline constexpr std::size_t kSlotCount = 8;

/// Transfers go through a buffer of this size, whose pages are pinned.
inline constexpr std::size_t kStagingBytes = std::size_t{16} << 20U;

struct Kernel {
    const char* name;
    /// It is compiled for each size of key and each reach.
    bool isSpecialised = false;
};

/// The little that the labelling needs of CUDA or OpenCL. Work happens in the order of the calls. Every call is
/// checked, and throws DeviceError.
class Device : Immovable {
public:
    virtual ~Device() = default;

    virtual void allocate(Slot slot, std::size_t bytes) = 0;
    /// Frees them all. The device can be used again.
    virtual void release() noexcept = 0;
    /// It has kStagingBytes, and lasts as long as the device.
    [[nodiscard]] virtual std::span<std::byte> staging() = 0;
    /// Between the start of that and a part of a buffer. Both wait for the copy, and so for all earlier work.
    virtual void upload(Slot slot, std::size_t offset, std::size_t bytes) = 0;
    virtual void download(Slot slot, std::size_t offset, std::size_t bytes) = 0;
    virtual void launch(const Kernel& kernel, const Index3& groups, const Shape& shape) = 0;
};

// A missing driver is a note, not an error.
void surveyCuda(DeviceSurvey& survey);
void surveyOpenCl(DeviceSurvey& survey);
[[nodiscard]] std::unique_ptr<Device> openCuda(std::size_t index);
[[nodiscard]] std::unique_ptr<Device> openOpenCl(std::size_t index);

[[nodiscard]] inline std::unique_ptr<Device> openDevice(const DeviceInfo& info) {
    return info.api == Api::Cuda ? openCuda(info.index) : openOpenCl(info.index);
}

} // namespace tarn::gpu
