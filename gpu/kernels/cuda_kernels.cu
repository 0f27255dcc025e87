#include "gpu/kernels/cuda_kernels.hpp"
#include "gpu/kernels/shape.h"

#include "gpu/kernels/dialect.cl"

#include "gpu/kernels/components.cl"

const void* tarn::gpu::cudaKernelNamed(std::string_view name) {
// The build lists every KERNEL of components.cl as TARN_KERNEL(name).
#define TARN_KERNEL(kernel)                                                                                            \
    if (name == #kernel) {                                                                                             \
        return reinterpret_cast<const void*>(kernel);                                                                  \
    }
#include "kernel_list.inc"
    return nullptr;
}
