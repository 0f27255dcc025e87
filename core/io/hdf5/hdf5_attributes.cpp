#include "core/io/hdf5/hdf5_library.hpp"

#include <nlohmann/json.hpp>

namespace tarn {
namespace {

using nlohmann::json;

json textsOf(hid_t attribute, hid_t type, std::size_t count) {
    json texts = json::array();
    if (H5Tis_variable_str(type) > 0) {
        std::vector<char*> pointers(count);
        H5Aread(attribute, type, static_cast<void*>(pointers.data()));
        for (char* const text : pointers) {
            texts.push_back(text != nullptr ? text : "");
            H5free_memory(text);
        }
        return texts;
    }
    const std::size_t width = H5Tget_size(type);
    std::string bytes(count * width, '\0');
    H5Aread(attribute, type, bytes.data());
    for (std::size_t i = 0; i < count; ++i) {
        const std::string text = bytes.substr(i * width, width);
        texts.push_back(text.substr(0, text.find('\0')));
    }
    return texts;
}

/// Null unless it is a few texts or numbers.
json valueOfAttribute(hid_t dataset, const char* name) {
    constexpr auto kDamaged = "an attribute of the HDF5 file is damaged";
    const Hdf5Handle attribute(H5Aopen(dataset, name, H5P_DEFAULT), kDamaged);
    const Hdf5Handle type(H5Aget_type(*attribute), kDamaged);
    const Hdf5Handle space(H5Aget_space(*attribute), kDamaged);
    const hssize_t count = H5Sget_simple_extent_npoints(*space);
    if (count < 1 || count > 32 || H5Tget_size(*type) > 100'000) {
        return {};
    }
    if (H5Tget_class(*type) == H5T_STRING) {
        const json texts = textsOf(*attribute, *type, count);
        return count == 1 ? texts.front() : texts;
    }
    std::vector<double> numbers(count);
    return H5Aread(*attribute, H5T_NATIVE_DOUBLE, numbers.data()) >= 0 ? json(numbers) : json();
}

} // namespace

std::string attributesAsJson(hid_t dataset) {
    json all = json::object();
    for (const char* const name : {"axistags", "DIMENSION_LABELS", "axis_names", "axes", "element_size_um",
                                   "voxel_size", "resolution", "offset", "units", "unit"}) {
        if (H5Aexists(dataset, name) > 0) {
            all[name] = valueOfAttribute(dataset, name);
        }
    }
    return all.dump(-1, ' ', false, json::error_handler_t::replace);
}

} // namespace tarn
