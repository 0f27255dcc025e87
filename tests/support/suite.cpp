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
        for (const auto& [known, factory] : suites()) {
            std::cerr << "  " << known.toStdString() << '\n';
        }
        return 2;
    }
    const QString name = arguments.takeAt(1);
    const auto suite = suites().at(name)();
    if (const QString reason = suite->reasonToSkip(); !reason.isEmpty()) {
        std::cout << "Skipped " << name.toStdString() << ": " << reason.toStdString() << '\n';
        return kSkipped;
    }
    return QTest::qExec(suite.get(), arguments) == 0 ? 0 : 1;
}

} // namespace tarn::test
