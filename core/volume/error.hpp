#pragma once

#include "core/system/error.hpp"

#include <utility>

namespace tarn {

/// Thrown out of an algorithm whose Progress was cancelled.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("cancelled") {}
};

/// Runs `action` and puts the name of `file` on any Error that does not carry one yet.
template <class Action>
decltype(auto) concerning(const std::filesystem::path& file, Action&& action) {
    try {
        return std::forward<Action>(action)();
    } catch (const FileError&) {
        throw;
    } catch (const Error& error) {
        throw FileError(file, error.what());
    }
}

} // namespace tarn
