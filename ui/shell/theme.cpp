#include "ui/shell/theme.hpp"

#include "ui/shell/action_registry.hpp"

#include <QApplication>
#include <QFile>
#include <QFont>
#include <QPalette>

#include <clocale>
#include <malloc.h>

namespace tarn::ui {

void setUpApplication(QApplication& application) {
    // Qt has just adopted the user's locale, in which ITK's C parsers could expect a decimal comma.
    std::ignore = std::setlocale(LC_NUMERIC, "C");
    // Each repaint takes a few megabytes. If they went back to the kernel, faulting them in again would cost more than
    // the painting, and would wait for whichever background thread holds the process's memory map.
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
    QApplication::setOrganizationName("tarn");
    QApplication::setApplicationName("tarn");
    QApplication::setWindowIcon(icon("tarn"));
    QApplication::setStyle("Fusion");

    QFont font = QApplication::font();
    font.setFamilies({"Inter", font.family()});
    QApplication::setFont(font);

    QPalette palette(QColor(0x2b313a), QColor(0x1b1f25));
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
        palette.setColor(role, kTextColour);
        palette.setColor(QPalette::Disabled, role, QColor(0x626b78));
    }
    palette.setColor(QPalette::Base, QColor(0x12151a));
    palette.setColor(QPalette::AlternateBase, QColor(0x171b21));
    palette.setColor(QPalette::PlaceholderText, kMutedTextColour);
    palette.setColor(QPalette::Highlight, QColor(0x1f6f7c));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, kAccentColour);
    QApplication::setPalette(palette);

    if (QFile sheet(":/theme.qss"); sheet.open(QFile::ReadOnly)) {
        application.setStyleSheet(QString::fromUtf8(sheet.readAll()));
    }
}

} // namespace tarn::ui
