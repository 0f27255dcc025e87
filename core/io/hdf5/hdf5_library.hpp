#pragma once

#include "core/system/immovable.hpp"
#include "core/volume/error.hpp"
#include "core/volume/voxel_type.hpp"

#include <hdf5.h>

#include <mutex>

namespace tarn {

/// Not every build of the library is safe for threads.
inline std::unique_lock<std::recursive_mutex> enterHdf5() {
    static std::recursive_mutex mutex;
    std::unique_lock lock(mutex);
    H5dont_atexit(); // Its clean-up crashes on a file that could not be closed, as on a full disk.
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    return lock;
}

class Hdf5Handle : Immovable {
public:
    /// Throws Error with `failure` if the call that gave `id` failed.
    Hdf5Handle(hid_t id, const std::string& failure) : id_(id) {
        if (id < 0) {
            throw Error(failure);
        }
    }

    ~Hdf5Handle() {
        const auto lock = enterHdf5();
        H5Idec_ref(id_);
    }

    hid_t operator*() const { return id_; }

private:
    hid_t id_;
};

/// Those that ArrayDescription knows, as a JSON object.
[[nodiscard]] std::string attributesAsJson(hid_t dataset);

inline hid_t nativeType(VoxelType type) {
    return std::array{H5T_NATIVE_UINT8, H5T_NATIVE_INT8,   H5T_NATIVE_UINT16, H5T_NATIVE_INT16, H5T_NATIVE_UINT32,
                      H5T_NATIVE_INT32, H5T_NATIVE_UINT64, H5T_NATIVE_INT64,  H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE}
        [static_cast<std::size_t>(type)];
}

} // namespace tarn
