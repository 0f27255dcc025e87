#pragma once

#include "app/cli/arguments.hpp"

#include <memory>

namespace tarn::cli {

class Run;

inline constexpr int kFailed = 1;
inline constexpr int kWrongUsage = 2;
inline constexpr int kInterrupted = 130;

class Command {
public:
    Command(std::string name, std::string summary) : name_(std::move(name)), summary_(std::move(summary)) {}
    Command(const Command&) = delete;
    Command& operator=(const Command&) = delete;
    Command(Command&&) = delete;
    Command& operator=(Command&&) = delete;
    virtual ~Command() = default;

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const std::string& summary() const { return summary_; }
    virtual void declare(Arguments& arguments) = 0;
    virtual void execute(Run& run) = 0;

private:
    std::string name_;
    std::string summary_;
};

std::unique_ptr<Command> makeInfoCommand();
std::unique_ptr<Command> makeConvertCommand();
std::unique_ptr<Command> makeSegmentCommand();
std::unique_ptr<Command> makeComponentsCommand();
std::unique_ptr<Command> makeDevicesCommand();
std::unique_ptr<Command> makeHierarchyCommand();
std::unique_ptr<Command> makeCutCommand();
std::unique_ptr<Command> makeCompareCommand();
std::unique_ptr<Command> makeStatsCommand();
std::unique_ptr<Command> makeMeshCommand();
std::unique_ptr<Command> makeFilterCommand();
std::unique_ptr<Command> makeParcellateCommand();

} // namespace tarn::cli
