#pragma once

namespace tarn {

/// A base for what is neither copied nor moved: an interface, or the owner of something that its destructor undoes.
struct Immovable {
    Immovable() = default;
    Immovable(const Immovable&) = delete;
    Immovable& operator=(const Immovable&) = delete;
};

} // namespace tarn
