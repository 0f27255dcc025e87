#pragma once

#include "core/volume/progress.hpp"

#include <nanobind/nanobind.h>

#include <future>

namespace tarn::python {

/// Runs `work(progress)` without the GIL. Only the calling thread can see Ctrl+C, so it watches while another works.
template <class Work>
auto interruptibly(const Work& work) {
    Progress progress;
    auto result = std::async(std::launch::async, [&] { return work(progress); });
    const auto isDone = [&] {
        const nanobind::gil_scoped_release released;
        return result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    };
    while (!isDone()) {
        if (PyErr_CheckSignals() != 0) {
            progress.cancel();
            while (!isDone()) {
            }
            throw nanobind::python_error();
        }
    }
    return result.get();
}

inline void warn(const std::vector<std::string>& warnings) {
    constexpr int kCallerOfThePackage = 2;
    for (const std::string& warning : warnings) {
        if (PyErr_WarnEx(PyExc_UserWarning, warning.c_str(), kCallerOfThePackage) != 0) {
            throw nanobind::python_error();
        }
    }
}

} // namespace tarn::python
