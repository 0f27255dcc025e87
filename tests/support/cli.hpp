#pragma once

#include "tests/support/volumes.hpp"

#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>

namespace tarn::test {

struct CliResult {
    /// -1 for a crash.
    int status = -1;
    QString output;
    QString errors;

    [[nodiscard]] QJsonObject json() const { return QJsonDocument::fromJson(output.toUtf8()).object(); }
};

inline CliResult runProgram(const Scratch& folder, const QString& program, const QStringList& arguments) {
    QProcess process;
    process.setWorkingDirectory(folder.qtPath("."));
    process.start(program, arguments);
    const bool ended = process.waitForFinished(120'000) && process.exitStatus() == QProcess::NormalExit;
    return {ended ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

inline CliResult runCli(const Scratch& folder, const QString& arguments) {
    return runProgram(folder, TARN_CLI, QProcess::splitCommand(arguments));
}

} // namespace tarn::test
