#include "tests/support/suite.hpp"
#include "ui/shell/start_up.hpp"

#include <QApplication>
#include <QTemporaryDir>

int main(int argc, char** argv) {
    const QTemporaryDir settings; // Keeps the tests, and the programs they start, out of the user's own.
    qputenv("XDG_CONFIG_HOME", settings.path().toUtf8());
    qputenv("XDG_DATA_HOME", qEnvironmentVariable("TARN_TEST_HOME", settings.path()).toUtf8());
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QApplication application(argc, argv);
    tarn::ui::setUpApplication(application);
    return tarn::test::runSuite(QApplication::arguments());
}
