#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <system_error>

namespace tarn {

/// A failure whose message is written for the user and shown as it is.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// An Error whose message starts with the file it concerns.
class FileError : public Error {
public:
    FileError(const std::filesystem::path& file, const std::string& cause) : Error(file.string() + ": " + cause) {}
};

/// The cause to give when a write has failed with that errno.
inline std::string writeFailure(int error) {
    return "cannot be written: " + std::generic_category().message(error);
}

/// The same for a read.
inline std::string readFailure(int error) {
    return "cannot be read: " + std::generic_category().message(error);
}

} // namespace tarn
