#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <thread>

namespace tarn {

/// Of the calling thread alone: from 0, as usual, to 19, which gives way to all others.
void setThreadNiceness(int niceness);

/// A write past the limit on file sizes then fails, as on a full disk, and does not end the process.
void surviveFileSizeLimit();

[[nodiscard]] bool standardErrorIsTerminal();

/// Usually ~/.config. Empty if the user has no home.
[[nodiscard]] std::filesystem::path userSettingsFolder();

/// Keeps Ctrl+C and requests to terminate or hang up from ending the process, so that a thread can wait for them.
/// Call it before any other thread starts.
void holdInterrupts();

enum class Awaited : std::uint8_t { Timeout, Interrupt, Wake };
[[nodiscard]] Awaited awaitInterrupt(std::chrono::milliseconds timeout);
/// Ends that thread's present or next wait.
void wakeFromAwait(std::jthread& thread);

} // namespace tarn
