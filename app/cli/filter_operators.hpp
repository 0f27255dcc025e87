#pragma once

#include "core/ift/path_queues.hpp"
#include "core/operators/boundary_tracking.hpp"
#include "core/operators/reconstruction.hpp"

#include <functional>

namespace tarn::cli {

class Run;

struct FilterArguments {
    std::optional<Volume> marker;
    std::optional<Reconstruction> kind;
    std::optional<Connectivity> connectivity;
    std::optional<Ties> ties;
    std::optional<double> height;
    std::optional<std::size_t> size;
    std::optional<double> scale;
    std::optional<Slice> slice;
    std::optional<BrightSide> brightSide;
    bool gradient = false;
    bool propagated = false;
    bool closed = false;
    bool fill = false;
};

/// One operator of `tarn-cli filter`.
struct FilterOperator {
    std::string name;
    /// The options that it cannot do without, and the others that it takes.
    std::vector<std::string> required;
    std::vector<std::string> optional;
    std::function<Volume(const Volume& image, const FilterArguments&, const OperatorContext&, Run&)> apply;
};

[[nodiscard]] std::vector<FilterOperator> filterOperators();

} // namespace tarn::cli
