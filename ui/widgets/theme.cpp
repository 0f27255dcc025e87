#include "ui/widgets/theme.hpp"

#include <QApplication>
#include <QFile>
#include <QFont>
#include <QPalette>

namespace tarn::ui {

QIcon icon(const QString& name) {
    return QIcon(":/icons/" + name + ".svg");
}

void applyTheme(QApplication& application) {
    QApplication::setWindowIcon(icon("tarn"));
    QApplication::setStyle("Fusion");

    QFont font = QApplication::font();
    font.setFamilies({"Inter", font.family()});
    font.setStyleStrategy(QFont::PreferNoShaping); // Inter would show a file named 23x38 as 23×38.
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
