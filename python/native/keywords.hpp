#pragma once

#include "core/methods/parameter.hpp"
#include "python/native/arrays.hpp"

namespace tarn::python {

/// The values of keywords such as min_size, for --min-size, with the defaults. `taker` names the method in messages.
/// Raises TypeError for a keyword that is unknown, missing or of the wrong type, and ValueError for a wrong value.
[[nodiscard]] Values valuesOfKeywords(const nb::dict& keywords, const std::string& taker, const Parameters& parameters,
                                      const Spacing& spacing);

/// Raises ValueError if `name` is not among them.
[[nodiscard]] std::size_t placeAmong(const std::vector<std::string>& names, const std::string& name,
                                     const std::string& keyword);

} // namespace tarn::python
