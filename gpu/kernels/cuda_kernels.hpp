#pragma once

#include <string_view>

namespace tarn::gpu {

/// What cudaLaunchKernel() takes for the kernel of that name, or null.
[[nodiscard]] const void* cudaKernelNamed(std::string_view name);

} // namespace tarn::gpu
