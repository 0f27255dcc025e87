#include "ui/widgets/theme.hpp"

#include <QApplication>
#include <QFile>
#include <QFont>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QRegularExpression>
#include <QSettings>

namespace tarn::ui {
namespace {

constexpr auto kThemeKey = "view/lightTheme";

/// Each colour of the dark theme, and what stands for it in the light one.
constexpr auto kLightColours = std::to_array<std::pair<QRgb, QRgb>>({
    {0x12151a, 0xffffff}, {0x171b21, 0xf6f7f9}, {0x1b1f25, 0xeef0f3}, {0x22272e, 0xe9ebef}, {0x232830, 0xfafbfc},
    {0x2b313a, 0xdfe3e8}, {0x2e343e, 0xd0d5dc}, {0x353c47, 0xc8ced6}, {0x353d48, 0xd2d8df}, {0x3a424e, 0xb9c0ca},
    {0x444d5a, 0xaab2bd}, {0x4a525e, 0xb0b7c1}, {0x566070, 0x8d97a5}, {0x626b78, 0x9aa2ad}, {0x929cab, 0x566070},
    {0xaab3c0, 0x47505d}, {0xd9dee6, 0x1d232b}, {0x1f5a65, 0xb5e2e9}, {0x1f6f7c, 0xa5dbe4}, {0x463c1c, 0xfbeebf},
    {0x5c2529, 0xf9d3d5}, {0xe8c468, 0x855d00}, {0xe8695a, 0xb5382a}, {0x7cc46a, 0x35761f}, {0xe6cf5c, 0x7d6a00},
    {0x3fb8ca, 0x137080}, {0x17383e, 0xd5eff3},
});

bool isLight(const QPalette& palette) {
    return palette.window().color().lightness() > 128;
}

/// Icons are drawn in the dark theme's text colour, and take that of the light one while it is in use.
class ThemedIcon : public QIconEngine {
public:
    explicit ThemedIcon(QIcon drawn) : drawn_(std::move(drawn)) {}

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        const QPalette palette = QApplication::palette();
        QPixmap picture = drawn_.pixmap(size, 1.0, isLight(palette) ? QIcon::Normal : mode, state);
        if (isLight(palette) && !picture.isNull()) {
            QPainter painter(&picture);
            painter.setCompositionMode(QPainter::CompositionMode_SourceIn);
            painter.fillRect(
                picture.rect(),
                palette.color(mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active, QPalette::Text));
        }
        return picture;
    }

    void paint(QPainter* painter, const QRect& area, QIcon::Mode mode, QIcon::State state) override {
        painter->drawPixmap(area, pixmap(area.size() * painter->device()->devicePixelRatioF(), mode, state));
    }

    [[nodiscard]] QIconEngine* clone() const override { return new ThemedIcon(drawn_); }

private:
    QIcon drawn_;
};

void applyColours(QApplication& application, Theme theme) {
    const auto colour = [theme](QRgb dark) {
        const auto* const row = std::ranges::find(kLightColours, dark & RGB_MASK, &std::pair<QRgb, QRgb>::first);
        return QColor(theme == Theme::Light && row != kLightColours.end() ? row->second : dark);
    };
    QPalette palette(colour(0x2b313a), colour(0x1b1f25));
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::HighlightedText}) {
        palette.setColor(role, colour(kTextColour));
        palette.setColor(QPalette::Disabled, role, colour(0x626b78));
    }
    palette.setColor(QPalette::Base, colour(0x12151a));
    palette.setColor(QPalette::AlternateBase, colour(0x171b21));
    palette.setColor(QPalette::PlaceholderText, colour(kMutedTextColour));
    palette.setColor(QPalette::Highlight, colour(0x1f6f7c));
    palette.setColor(QPalette::Link, QColor(kAccentColour).darker(theme == Theme::Light ? 170 : 100));
    QApplication::setPalette(palette);

    QFile file(":/theme.qss");
    QString sheet = file.open(QFile::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
    const QRegularExpression hex("#[0-9a-f]{6}\\b");
    for (const QRegularExpressionMatch& match : hex.globalMatch(QString(sheet))) {
        sheet.replace(match.capturedStart(), match.capturedLength(), colour(QColor(match.captured()).rgb()).name());
    }
    application.setStyleSheet(sheet);
}

} // namespace

QIcon icon(const QString& name) {
    const QIcon drawn(":/icons/" + name + ".svg");
    return name == "tarn" ? drawn : QIcon(new ThemedIcon(drawn));
}

Theme chosenTheme() {
    return QSettings().value(kThemeKey).toBool() ? Theme::Light : Theme::Dark;
}

void chooseTheme(Theme theme) {
    QSettings().setValue(kThemeKey, theme == Theme::Light);
    applyColours(*qApp, theme);
}

void applyTheme(QApplication& application) {
    QApplication::setWindowIcon(icon("tarn"));
    QApplication::setStyle("Fusion");

    QFont font = QApplication::font();
    font.setFamilies({"Inter", font.family()});
    font.setStyleStrategy(QFont::PreferNoShaping); // Inter would show a file named 23x38 as 23×38.
    QApplication::setFont(font);
    applyColours(application, chosenTheme());
}

} // namespace tarn::ui
