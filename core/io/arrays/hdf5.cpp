#include "core/io/hdf5.hpp"

#include "core/io/array_layout.hpp"
#include "core/io/arrays/array_formats.hpp"
#include "core/io/arrays/hdf5_library.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <liblzf/lzf.h>

namespace tarn {
namespace {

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

void requireFilters(hid_t storage) {
    for (int i = 0; i < H5Pget_nfilters(storage); ++i) {
        std::array<char, 64> name{};
        const H5Z_filter_t filter =
            H5Pget_filter2(storage, i, nullptr, nullptr, nullptr, name.size() - 1, name.data(), nullptr);
        if (H5Zfilter_avail(filter) <= 0) {
            throw Error("it is compressed with the filter " + std::string(name.data()) + " (" + std::to_string(filter) +
                        "), for which no HDF5 plugin is installed");
        }
    }
}

hid_t openHdf5File(const std::filesystem::path& path) {
    constexpr H5Z_class2_t kLzf{H5Z_CLASS_T_VERS, 32'000, 0, 1, "lzf", nullptr, nullptr, inflateLzf};
    H5Zregister(&kLzf);
    return H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
}

constexpr auto kNotHdf5 = "it is not an HDF5 file, is cut short, or is open for writing elsewhere";

std::vector<hsize_t> inHdf5(const std::vector<std::uint64_t>& lengths) {
    return {lengths.begin(), lengths.end()};
}

class Hdf5Array : public ArraySource {
public:
    /// The library keeps a file open for as long as one of its datasets is.
    Hdf5Array(std::unique_ptr<Hdf5Handle> dataset, ArrayLayout layout, const ArrayInfo& info)
        : ArraySource(info), dataset_(std::move(dataset)), layout_(std::move(layout)) {}

    [[nodiscard]] Volume read(const Box& box) const override {
        Volume result = blank(box);
        const auto start = inHdf5(layout_.spread(box.lower, 0, 0));
        const auto count = inHdf5(layout_.spread(box.upper - box.lower, info().frames, 1));
        const auto lock = enterHdf5();
        const Hdf5Handle inFile(H5Dget_space(**dataset_), kDamagedHdf5);
        const Hdf5Handle inMemory(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr),
                                  kDamagedHdf5);
        if (H5Sselect_hyperslab(*inFile, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr) < 0 ||
            H5Dread(**dataset_, nativeType(info().type), *inMemory, *inFile, H5P_DEFAULT,
                    result.writableBytes().data()) < 0) {
            throw Error(kDamagedHdf5);
        }
        return result;
    }

private:
    std::unique_ptr<Hdf5Handle> dataset_;
    ArrayLayout layout_;
};

} // namespace

std::vector<std::string> datasetsOfHdf5(const std::filesystem::path& path) {
    const auto lock = enterHdf5();
    return H5Fis_hdf5(path.c_str()) > 0 ? datasetsIn(*Hdf5Handle(openHdf5File(path), kNotHdf5))
                                        : std::vector<std::string>();
}

OpenArray openHdf5(const std::filesystem::path& path, const std::string& dataset) {
    const auto lock = enterHdf5();
    const Hdf5Handle file(openHdf5File(path), kNotHdf5);
    const auto names = datasetsIn(*file);
    const std::string choices = names.empty()
                                    ? "it has no dataset"
                                    : "its datasets are " + listed(names) + "; name one as FILE:" + names.front();
    if (dataset.empty() && names.size() != 1) {
        throw Error(choices);
    }
    const std::string name = dataset.empty() ? names.front() : dataset;
    auto data = std::make_unique<Hdf5Handle>(H5Dopen2(*file, name.c_str(), H5P_DEFAULT),
                                             "there is no dataset " + name + ": " + choices);
    const Hdf5Handle space(H5Dget_space(**data), kDamagedHdf5);
    const Hdf5Handle stored(H5Dget_type(**data), kDamagedHdf5);
    const Hdf5Handle storage(H5Dget_create_plist(**data), kDamagedHdf5);
    requireFilters(*storage);

    std::vector<hsize_t> shape(std::max(0, H5Sget_simple_extent_ndims(*space)));
    H5Sget_simple_extent_dims(*space, shape.data(), nullptr);
    std::vector<hsize_t> chunk(H5Pget_layout(*storage) == H5D_CHUNKED ? shape.size() : 0);
    H5Pget_chunk(*storage, static_cast<int>(chunk.size()), chunk.data());
    const ArrayLayout layout({shape.begin(), shape.end()});
    const ArrayInfo info = layout.info(typeOfDataset(*stored), {chunk.begin(), chunk.end()});
    return {std::make_shared<const Hdf5Array>(std::move(data), layout, info),
            {.format = "HDF5", .planar = layout.isPlanar()}};
}

Scan readHdf5(const std::filesystem::path& path, const std::string& dataset, Progress& progress) {
    return readWhole(openHdf5(path, dataset), progress);
}

} // namespace tarn
