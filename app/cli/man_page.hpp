#pragma once

#include <string>
#include <vector>

namespace tarn::cli {

struct CommandHelp {
    struct Argument {
        /// With its placeholder.
        std::string usage;
        std::string help;
    };

    std::string name;
    std::string summary;
    std::vector<Argument> arguments;
};

/// tarn-cli(1), in roff. `common` are the options that every command takes.
[[nodiscard]] std::string manPage(const std::vector<CommandHelp>& commands,
                                  const std::vector<CommandHelp::Argument>& common);

} // namespace tarn::cli
