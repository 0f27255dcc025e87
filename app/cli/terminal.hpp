#pragma once

#include "core/system/immovable.hpp"
#include "core/volume/progress.hpp"

#include <thread>

namespace tarn::cli {

/// While it lives, draws a progress bar if standard error is a terminal, and turns Ctrl+C, SIGTERM and SIGHUP into a
/// cancellation, so that no half-written file is left. Create it before any other thread.
class TerminalWatcher : Immovable {
public:
    TerminalWatcher(Progress& progress, bool quiet);
    ~TerminalWatcher();

private:
    std::jthread thread_;
};

} // namespace tarn::cli
