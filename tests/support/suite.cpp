#include "tests/support/suite.hpp"

#include <iostream>

namespace tarn::test {
namespace {

std::map<QString, SuiteFactory>& suites() {
    static std::map<QString, SuiteFactory> registered;
    return registered;
}

} // namespace

bool registerSuite(const char* name, SuiteFactory factory) noexcept {
    return suites().emplace(name, factory).second;
}

int runSuite(QStringList arguments) {
    constexpr int kSkipped = 77;
    if (arguments.size() < 2 || !suites().contains(arguments[1])) {
        std::cerr << "Name a suite, then any Qt Test options:\n";
        for (const auto& [name, factory] : suites()) {
            std::cerr << "  " << name.toStdString() << '\n';
        }
        return 2;
    }
    const auto suite = suites().at(arguments.takeAt(1))();
    if (const QString reason = suite->reasonToSkip(); !reason.isEmpty()) {
        std::cout << "Skipped: " << reason.toStdString() << '\n';
        return kSkipped;
    }
    return QTest::qExec(suite.get(), arguments) == 0 ? 0 : 1;
}

} // namespace tarn::test
