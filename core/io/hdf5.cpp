#include "core/io/hdf5.hpp"

#include "core/io/array_layout.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <hdf5.h>
#include <liblzf/lzf.h>

namespace tarn {
namespace {

class Hdf5Handle {
public:
    /// Throws Error with `failure` if the call that gave `id` failed.
    Hdf5Handle(hid_t id, const std::string& failure) : id_(id) {
        if (id < 0) {
            throw Error(failure);
        }
    }

    Hdf5Handle(const Hdf5Handle&) = delete;
    Hdf5Handle& operator=(const Hdf5Handle&) = delete;
    Hdf5Handle(Hdf5Handle&&) = delete;
    Hdf5Handle& operator=(Hdf5Handle&&) = delete;
    ~Hdf5Handle() { H5Idec_ref(id_); }

    hid_t operator*() const { return id_; }

private:
    hid_t id_;
};

constexpr auto kDamagedHdf5 = "the HDF5 file is damaged or cut short";

std::vector<std::string> datasetsIn(hid_t file) {
    std::vector<std::string> names;
    const auto note = [](hid_t, const char* name, const H5O_info_t* info, void* list) -> herr_t {
        if (info->type == H5O_TYPE_DATASET) {
            static_cast<std::vector<std::string>*>(list)->push_back("/" + std::string(name));
        }
        return 0;
    };
    if (H5Ovisit(file, H5_INDEX_NAME, H5_ITER_INC, note, &names) < 0) {
        throw Error(kDamagedHdf5);
    }
    return names;
}

VoxelType typeOfDataset(hid_t stored) {
    const H5T_class_t kind = H5Tget_class(stored);
    const std::size_t bytes = H5Tget_size(stored);
    std::optional<VoxelType> type;
    if (kind == H5T_FLOAT) {
        type = bytes <= 4 ? VoxelType::Float32 : VoxelType::Float64;
    } else if (kind == H5T_INTEGER || kind == H5T_ENUM) { // h5py stores booleans as an enumeration.
        type = voxelTypeOfKind(kind == H5T_INTEGER && H5Tget_sign(stored) == H5T_SGN_2 ? 'i' : 'u', bytes);
    }
    if (!type) {
        throw Error("its dataset does not hold plain numbers");
    }
    return *type;
}

hid_t nativeType(VoxelType type) {
    return std::array{H5T_NATIVE_UINT8, H5T_NATIVE_INT8,   H5T_NATIVE_UINT16, H5T_NATIVE_INT16, H5T_NATIVE_UINT32,
                      H5T_NATIVE_INT32, H5T_NATIVE_UINT64, H5T_NATIVE_INT64,  H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE}
        [static_cast<std::size_t>(type)];
}

/// An HDF5 filter that reads what h5py's LZF filter wrote. Its third parameter, if there is one, is the chunk's size.
std::size_t inflateLzf(unsigned flags, std::size_t count, const unsigned* parameters, std::size_t bytes,
                       std::size_t* capacity, void** buffer) {
    for (std::size_t room = count > 2 && parameters[2] != 0 ? parameters[2] : *capacity;
         (flags & H5Z_FLAG_REVERSE) != 0 && room <= UINT_MAX; room *= 2) {
        std::unique_ptr<void, decltype(&H5free_memory)> chunk(H5allocate_memory(room, false), &H5free_memory);
        const unsigned size =
            chunk ? lzf_decompress(*buffer, static_cast<unsigned>(bytes), chunk.get(), static_cast<unsigned>(room)) : 0;
        if (size != 0) {
            H5free_memory(std::exchange(*buffer, chunk.release()));
            *capacity = room;
        }
        if (size != 0 || !chunk || errno != E2BIG) {
            return size;
        }
    }
    return 0;
}

void requireFilters(hid_t dataset) {
    const Hdf5Handle properties(H5Dget_create_plist(dataset), kDamagedHdf5);
    for (int i = 0; i < H5Pget_nfilters(*properties); ++i) {
        std::array<char, 64> name{};
        const H5Z_filter_t filter =
            H5Pget_filter2(*properties, i, nullptr, nullptr, nullptr, name.size() - 1, name.data(), nullptr);
        if (H5Zfilter_avail(filter) <= 0) {
            throw Error("it is compressed with the filter " + std::string(name.data()) + " (" + std::to_string(filter) +
                        "), for which no HDF5 plugin is installed");
        }
    }
}

} // namespace

Scan readHdf5(const std::filesystem::path& path, const std::string& dataset, Progress& progress) {
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    constexpr H5Z_class2_t kLzf{H5Z_CLASS_T_VERS, 32'000, 0, 1, "lzf", nullptr, nullptr, inflateLzf};
    H5Zregister(&kLzf);
    const Hdf5Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT),
                          "it is not an HDF5 file, is cut short, or is open for writing elsewhere");
    const auto names = datasetsIn(*file);
    const std::string choices = names.empty()
                                    ? "it has no dataset"
                                    : "its datasets are " + listed(names) + "; name one as FILE:" + names.front();
    if (dataset.empty() && names.size() != 1) {
        throw Error(choices);
    }
    const std::string name = dataset.empty() ? names.front() : dataset;
    const Hdf5Handle data(H5Dopen2(*file, name.c_str(), H5P_DEFAULT), "there is no dataset " + name + ": " + choices);
    const Hdf5Handle space(H5Dget_space(*data), kDamagedHdf5);
    const Hdf5Handle stored(H5Dget_type(*data), kDamagedHdf5);
    requireFilters(*data);
    std::vector<hsize_t> shape(std::max(0, H5Sget_simple_extent_ndims(*space)));
    H5Sget_simple_extent_dims(*space, shape.data(), nullptr);

    Scan scan = scanForArray({shape.begin(), shape.end()}, typeOfDataset(*stored), "HDF5");
    progress.throwIfCancelled();
    if (H5Dread(*data, nativeType(scan.volume.type()), H5S_ALL, H5S_ALL, H5P_DEFAULT,
                scan.volume.writableBytes().data()) < 0) {
        throw Error(kDamagedHdf5);
    }
    return scan;
}

} // namespace tarn
