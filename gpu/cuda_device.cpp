#include "gpu/device.hpp"
#include "gpu/kernels/cuda_kernels.hpp"

#include <cuda_runtime_api.h>

#include <array>

namespace tarn::gpu {
namespace {

void checkCuda(cudaError_t status, const std::string& call) {
    if (status == cudaSuccess) {
        return;
    }
    cudaGetLastError(); // Clears it.
    const std::string message = "CUDA failed in " + call + ": " + cudaGetErrorString(status);
    if (status == cudaErrorMemoryAllocation) {
        throw DeviceMemoryError(message);
    }
    throw DeviceError(message);
}

class CudaDevice : public Device {
public:
    explicit CudaDevice(std::size_t index) : index_(static_cast<int>(index)) { makeCurrent(); }

    void allocate(Slot slot, std::size_t bytes) override {
        makeCurrent(); // That holds for one thread, and each run may have another.
        void* memory = nullptr;
        checkCuda(cudaMalloc(&memory, bytes), "cudaMalloc");
        buffer(slot).reset(memory);
    }

    void release() noexcept override { buffers_ = {}; }

    void upload(Slot slot, std::span<const std::byte> bytes) override {
        checkCuda(cudaMemcpy(buffer(slot).get(), bytes.data(), bytes.size(), cudaMemcpyHostToDevice), "an upload");
        checkCuda(cudaDeviceSynchronize(), "an upload"); // A copy from pageable memory returns once it is staged.
    }

    void download(Slot slot, std::span<std::byte> bytes) override {
        checkCuda(cudaMemcpy(bytes.data(), buffer(slot).get(), bytes.size(), cudaMemcpyDeviceToHost),
                  "a kernel or a download");
    }

    void launch(const char* kernel, std::size_t groups, const Shape& shape) override {
        Shape byValue = shape;
        std::array<void*, kSlotCount> pointers{};
        std::array<void*, kSlotCount + 1> arguments{&byValue};
        for (std::size_t slot = 0; slot < kSlotCount; ++slot) {
            pointers[slot] = buffers_[slot].get();
            arguments[slot + 1] = static_cast<void*>(&pointers[slot]);
        }
        checkCuda(cudaLaunchKernel(cudaKernelNamed(kernel), dim3(static_cast<unsigned>(groups)), dim3(GroupSize),
                                   arguments.data(), 0, nullptr),
                  kernel);
    }

private:
    struct Free {
        void operator()(void* memory) const { cudaFree(memory); }
    };

    void makeCurrent() const { checkCuda(cudaSetDevice(index_), "cudaSetDevice"); }
    std::unique_ptr<void, Free>& buffer(Slot slot) { return buffers_[static_cast<std::size_t>(slot)]; }

    int index_;
    std::array<std::unique_ptr<void, Free>, kSlotCount> buffers_;
};

} // namespace

void surveyCuda(DeviceSurvey& survey) {
    try {
        int count = 0;
        checkCuda(cudaGetDeviceCount(&count), "looking for devices");
        for (int index = 0; index < count; ++index) {
            cudaDeviceProp device{};
            checkCuda(cudaGetDeviceProperties(&device, index), "cudaGetDeviceProperties");
            if (10 * device.major + device.minor < 75) {
                survey.notes.push_back(std::string(device.name) +
                                       " is too old for the CUDA kernels, which need compute capability 7.5");
            } else {
                survey.devices.push_back({Api::Cuda, static_cast<std::size_t>(index), device.name, true,
                                          device.totalGlobalMem, device.totalGlobalMem});
            }
        }
    } catch (const DeviceError& error) {
        int driver = 0;
        const bool noDriver = cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0;
        survey.notes.emplace_back(noDriver ? "No NVIDIA driver is installed" : error.what());
    }
}

std::unique_ptr<Device> openCuda(std::size_t index) {
    return std::make_unique<CudaDevice>(index);
}

} // namespace tarn::gpu
