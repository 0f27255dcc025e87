#pragma once

#include "core/system/immovable.hpp"

namespace tarn {

/// Owns an open file of the operating system, or none.
class Descriptor : Immovable {
public:
    Descriptor() = default;
    ~Descriptor() { close(); }

    /// Both return false, and leave the cause in errno, if they fail. Child processes do not inherit the file.
    bool open(const char* path, int flags);
    bool close();

    /// The owner, group and mode of the file that this one will replace, if there is one, and as far as is allowed.
    void takePermissionsOf(const char* path) const;

    int operator*() const { return number_; }

private:
    int number_ = -1;
};

} // namespace tarn
