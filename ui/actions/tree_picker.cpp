#include "ui/actions/tree_picker.hpp"

#include "ui/shell/option_dialog.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"

#include <QLineEdit>

namespace tarn::ui {

std::optional<OpenRequest> pickTreeFiles(QWidget& window) {
    OptionDialog dialog(window, QObject::tr("Open Segments and Their Tree"),
                        QObject::tr("A large result stays on disk, and is read a slice at a time."));
    const auto add = [&](const QString& id, const QString& name, const QString& hint) {
        QLineEdit* const field = pathField(id, name, hint);
        dialog.addField(field);
        return field;
    };
    const QLineEdit* const segments =
        add("segmentsPath", QObject::tr("Segments"), QObject::tr(".zarr, .precomputed, .h5, .npy or a label volume"));
    const QLineEdit* const tree = add("treePath", QObject::tr("Tree"), ".csv");
    const QLineEdit* const image = add("imagePath", QObject::tr("Image"), QObject::tr("Optional"));
    dialog.require({segments, tree});
    if (!dialog.ask()) {
        return std::nullopt;
    }
    return OpenRequest{.image = toPath((image->text().isEmpty() ? segments : image)->text()),
                       .labels = toPath(segments->text()),
                       .tree = toPath(tree->text())};
}

} // namespace tarn::ui
