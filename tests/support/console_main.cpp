#include "tests/support/suite.hpp"

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    return tarn::test::runSuite(QCoreApplication::arguments());
}
