#pragma once

#include "ui/features/files/scan_opener.hpp"

#include <QStringList>

#include <variant>

namespace tarn::desktop {

struct LaunchOptions {
    std::optional<ui::OpenRequest> open;
    std::optional<std::filesystem::path> cases;
    std::optional<SegmentationMethod> method;
    bool run = false;
    std::optional<std::filesystem::path> screenshot;
};

/// The options, or the exit status once help, the version or a usage error has been printed.
[[nodiscard]] std::variant<LaunchOptions, int> parseLaunchOptions(const QStringList& arguments);

} // namespace tarn::desktop
