#include "app/cli/arguments.hpp"

#include "app/cli/command.hpp"
#include "app/cli/man_page.hpp"
#include "core/volume/text.hpp"

#include <CLI/CLI.hpp>

#include <charconv>
#include <span>

namespace tarn::cli {

namespace {

/// The first option of every command is --help.
std::vector<CommandHelp::Argument> helpOf(const CLI::App& parser, std::size_t skipped) {
    std::vector<CommandHelp::Argument> arguments;
    const auto options = parser.get_options();
    for (const CLI::Option* const option : std::span(options).subspan(skipped)) {
        const bool showsValue =
            option->get_expected_max() > 0 && (option->nonpositional() || option->get_type_name() != "FILE");
        arguments.push_back({option->get_name(false, true) + (showsValue ? ' ' + option->get_type_name() : ""),
                             option->get_description()});
    }
    return arguments;
}

} // namespace

void Arguments::path(const std::string& name, std::filesystem::path& value, const std::string& help) {
    app_->add_option_function<std::string>(
            name, [&value](const std::string& given) { value = given; }, help)
        ->type_name("FILE")
        ->required();
}

void Arguments::path(const std::string& name, std::optional<std::filesystem::path>& value, const std::string& help) {
    app_->add_option_function<std::string>(
            name, [&value](const std::string& given) { value = given; }, help)
        ->type_name("FILE");
}

void Arguments::flag(const std::string& name, bool& value, const std::string& help) {
    app_->add_flag(name, value, help);
}

void Arguments::text(const std::string& name, const std::string& placeholder,
                     const std::function<void(const std::string&)>& parse, const std::string& help) {
    app_->add_option_function<std::string>(name, parse, help)->type_name(placeholder);
}

void Arguments::number(const std::string& name, std::optional<double>& value, const std::string& help) {
    const auto parse = [name, &value](const std::string& given) {
        value = parseNumber(given);
        if (!value || !std::isfinite(*value)) {
            throw UsageError(name + " takes a number, not " + given);
        }
    };
    text(name, "X", parse, help);
}

void Arguments::wholeBetween(const std::string& name, std::int64_t least, std::int64_t most,
                             const std::function<void(std::int64_t)>& store, const std::string& help) {
    // Not left to CLI11, which reads 010 as eight.
    const auto parse = [=](const std::string& text) {
        std::int64_t value = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error != std::errc() || end != text.data() + text.size() || value < least || value > most) {
            throw UsageError(name + " takes a whole number from " + std::to_string(least) +
                             (most < INT64_MAX ? " to " + std::to_string(most) : " up") + ", not " + text);
        }
        store(value);
    };
    text(name, "N", parse, help);
}

void Arguments::oneOf(const std::string& name, const std::vector<std::string>& names,
                      const std::function<void(std::size_t)>& store, const std::string& help) {
    const std::string choices = CLI::detail::join(names, "|");
    const auto parse = [=](const std::string& given) {
        const auto found = std::find(names.begin(), names.end(), given);
        if (found == names.end()) {
            throw UsageError(name + " takes " + choices + ", not " + given);
        }
        store(found - names.begin());
    };
    text(name, choices, parse, help);
}

Command* parseCommandLine(const std::vector<std::string>& words, const std::vector<std::unique_ptr<Command>>& commands,
                          const std::function<void(Arguments&)>& common) {
    CLI::App app("Segments 3D CT and MRI without a display.", "tarn-cli");
    app.set_version_flag("--version", "tarn-cli " TARN_VERSION);
    app.require_subcommand(0, 1);
    const CLI::Option* const wantsManPage = app.add_flag("--man-page")->group("");
    std::vector<CommandHelp> help;
    std::vector<CommandHelp::Argument> commonHelp;
    Command* chosen = nullptr;
    for (const auto& command : commands) {
        CLI::App* const parser = app.add_subcommand(command->name(), command->summary());
        parser->callback([&chosen, &command] { chosen = command.get(); });
        Arguments arguments(*parser);
        command->declare(arguments);
        help.push_back({command->name(), command->summary(), helpOf(*parser, 1)});
        common(arguments);
        commonHelp = helpOf(*parser, 1 + help.back().arguments.size());
    }
    try {
        app.parse(std::vector(words.rbegin(), words.rend()));
    } catch (const CLI::Success& request) {
        app.exit(request);
        return nullptr;
    } catch (const CLI::ParseError& error) {
        throw UsageError(error.what());
    }
    if (*wantsManPage) {
        std::cout << manPage(help, commonHelp);
    } else if (chosen == nullptr) {
        throw UsageError("name a command");
    }
    return chosen;
}

} // namespace tarn::cli
