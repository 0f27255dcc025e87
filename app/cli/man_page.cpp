#include "app/cli/man_page.hpp"

namespace tarn::cli {
namespace {

std::string roff(const std::string& text) {
    std::string escaped = "\\&"; // So that a leading dot is no request.
    for (const char letter : text) {
        escaped += letter == '-' ? "\\-" : std::string(1, letter) + (letter == '|' ? "\\:" : "");
    }
    return escaped + '\n';
}

std::string listOf(const std::vector<CommandHelp::Argument>& arguments) {
    std::string text;
    for (const CommandHelp::Argument& argument : arguments) {
        text += ".TP\n.B " + roff(argument.usage) + roff(argument.help);
    }
    return text;
}

} // namespace

std::string manPage(const std::vector<CommandHelp>& commands, const std::vector<CommandHelp::Argument>& common) {
    std::string page = R"(.TH TARN\-CLI 1 "" Tarn "User Commands"
.nh
.ad l
.SH NAME
tarn\-cli \- segment 3D CT and MRI without a display
.SH SYNOPSIS
.B tarn\-cli
.IR "COMMAND " [ arguments ]
.SH DESCRIPTION
Progress and messages go to standard error. An existing output is replaced only by a complete new one.
Tarn is not a certified medical device.
.SH OPTIONS OF EVERY COMMAND
)" + listOf(common) + ".SH COMMANDS\n";
    for (const CommandHelp& command : commands) {
        page += ".SS " + roff(command.name) + roff(command.summary + '.') + listOf(command.arguments);
    }
    return page + R"(.SH EXIT STATUS
0 if done, 1 for bad input or a failed run, 2 for wrong usage, and 130 if interrupted.
.SH SEE ALSO
.BR tarn (1),
and the command reference in
.IR /usr/share/doc/tarn .
)";
}

} // namespace tarn::cli
