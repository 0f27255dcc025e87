#pragma once

#include "core/volume/progress.hpp"

#include <thread>

namespace tarn::cli {

/// While it lives, draws a progress bar if standard error is a terminal, and turns Ctrl+C, SIGTERM and SIGHUP into a
/// cancellation, so that no half-written file is left. Create it before any other thread.
class TerminalWatcher {
public:
    TerminalWatcher(Progress& progress, bool quiet);
    TerminalWatcher(const TerminalWatcher&) = delete;
    TerminalWatcher& operator=(const TerminalWatcher&) = delete;
    TerminalWatcher(TerminalWatcher&&) = delete;
    TerminalWatcher& operator=(TerminalWatcher&&) = delete;
    ~TerminalWatcher();

private:
    std::jthread thread_;
};

} // namespace tarn::cli
