#include "ui/actions/scan_opener.hpp"

#include "core/io/tree_files.hpp"
#include "ui/markers/method_form.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/workspace.hpp"

#include <QFileDialog>
#include <QInputDialog>
#include <QMenu>
#include <QSettings>

namespace tarn::ui {
namespace {

constexpr auto kSampleScan = "/usr/share/mricron/templates/ch2.nii.gz";
constexpr auto kRecentKey = "files/recent";
constexpr int kRecentCount = 8;

QStringList recentPaths() {
    return QSettings().value(kRecentKey).toStringList();
}

QString lastFolder() {
    return recentPaths().isEmpty() ? QString() : QFileInfo(recentPaths().front()).path();
}

std::unique_ptr<Document> readDocument(const OpenRequest& request, Progress& progress) {
    Scan scan = readScan(request.image, request.options, progress);
    if (const std::size_t frames = scan.volume.frameCount(); frames > 1) {
        scan.volume = scan.volume.frame(0);
        scan.notices.push_back("It has " + std::to_string(frames) + " frames, and the first is shown.");
    }
    if (scan.volume.grid().assumed) {
        scan.notices.emplace_back("It records no voxel size or orientation, so 1 mm is assumed.");
    }
    auto document = std::make_unique<Document>(std::move(scan));
    Annotation annotation = document->annotation();
    if (request.markers) {
        annotation.adoptMarkers(readLabels(*request.markers, document->grid(), progress), request.background);
        document->markSaved(Layer::Markers, annotation.markers);
    } else if (request.background) {
        annotation.table.setBackground(*request.background);
    }
    if (request.labels && request.tree) {
        annotation.hierarchy = std::make_shared<const Hierarchy>(
            readHierarchy(readSegments(*request.labels, document->grid(), progress), *request.tree));
    } else if (request.labels) {
        annotation.setLabels(readLabels(*request.labels, document->grid(), progress));
        document->markSaved(Layer::Labels, annotation.labels);
    }
    annotation.settings.method = request.method.value_or(preferredMethod());
    annotation.source = annotation.sourceNow(LabelSource::Kind::Manual); // Opening alone starts no run.
    document->amend(std::move(annotation));
    return document;
}

} // namespace

ScanOpener::ScanOpener(QWidget& window, Workspace& workspace, ActionRegistry& actions, Guard guard)
    : window_(&window), workspace_(&workspace), guard_(std::move(guard)) {
    const auto openChosen = [this](const QString& path) {
        if (!path.isEmpty()) {
            open({.image = toPath(path)});
        }
    };
    actions.add(Menu::File,
                {.id = "open",
                 .text = tr("&Open…"),
                 .shortcuts = {tr("Ctrl+O")},
                 .icon = "open",
                 .tip = tr("A NIfTI, NRRD or MetaImage file, or any file of a DICOM series"),
                 .needsDocument = false},
                [this, openChosen] {
                    const QString filter =
                        tr("Scans (%1 *.dcm *.ima);;All files (*)").arg(filePatterns(readableExtensions()));
                    openChosen(QFileDialog::getOpenFileName(window_, tr("Open a Scan"), lastFolder(), filter));
                });
    actions.add(Menu::File,
                {.id = "openFolder",
                 .text = tr("Open &DICOM Folder…"),
                 .shortcuts = {tr("Ctrl+Shift+O")},
                 .needsDocument = false},
                [this, openChosen] {
                    openChosen(QFileDialog::getExistingDirectory(window_, tr("Open a DICOM Folder"), lastFolder()));
                });
    actions.add(Menu::File,
                {.id = "openSample", .text = tr("Open &Sample Scan"), .tip = tr("A head MRI"), .needsDocument = false},
                [this] {
                    if (std::filesystem::exists(kSampleScan)) {
                        open({.image = kSampleScan});
                    } else {
                        emit workspace_->failed(
                            tr("The sample scan comes with the package mricron-data, which is not installed."));
                    }
                });
    recent_ = actions.menu(Menu::File).addMenu(tr("Open &Recent"));
    recent_->setObjectName("recent");
    listRecent(recentPaths());
}

void ScanOpener::open(const OpenRequest& request) {
    if (!QFileInfo(toQt(request.image)).isDir()) {
        load(request);
        return;
    }
    OpenRequest resolved = request;
    resolved.image = toPath(QDir(toQt(request.image)).absolutePath()); // "." and "folder/" have no name to show.
    workspace_->fileJobs().enqueue(tr("Looking for series"), [this, resolved](Progress& progress) {
        return [this, resolved, series = listSeries(resolved.image, progress)] { chooseSeries(resolved, series); };
    });
}

void ScanOpener::chooseSeries(OpenRequest request, const std::vector<SeriesChoice>& series) {
    if (series.size() > 1 && !request.options.series && request.mayAsk) {
        QStringList items;
        for (const SeriesChoice& choice : series) {
            items << QString("%1:  %2").arg(items.size()).arg(toQt(choice.summary));
        }
        const auto largest = std::max_element(series.begin(), series.end(),
                                              [](const auto& a, const auto& b) { return a.sliceCount < b.sliceCount; });
        QInputDialog dialog(window_);
        dialog.setWindowTitle(tr("Choose a Series"));
        dialog.setLabelText(tr("This folder holds several series."));
        dialog.setOption(QInputDialog::UseListViewForComboBoxItems);
        dialog.setComboBoxItems(items);
        dialog.setTextValue(items[largest - series.begin()]);
        dialog.resize(560, 320);
        if (dialog.exec() != QDialog::Accepted) {
            return;
        }
        request.options.series = items.indexOf(dialog.textValue());
    }
    load(request);
}

void ScanOpener::load(const OpenRequest& request) {
    workspace_->fileJobs().enqueue(
        tr("Opening %1").arg(toQt(request.image.filename())), [this, request](Progress& progress) {
            progress.begin("Read");
            const auto document = std::make_shared<std::unique_ptr<Document>>(readDocument(request, progress));
            const Volume& volume = (*document)->scan().volume;
            const Intensities intensities{summariseIntensities(volume).range, automaticContrast(volume)};
            // Unsaved work is asked about last, so that strokes made during a slow read count too.
            return [this, request, document, intensities] {
                guard_([this, request, document, intensities] {
                    workspace_->open(std::move(*document), intensities);
                    workspace_->notify(workspace_->document().scan().notices);
                    remember(toQt(std::filesystem::absolute(request.image)));
                    emit opened();
                });
            };
        });
}

void ScanOpener::remember(const QString& path) {
    QStringList paths = recentPaths();
    paths.removeAll(path);
    paths.prepend(path);
    paths = paths.mid(0, kRecentCount);
    QSettings().setValue(kRecentKey, paths);
    listRecent(paths);
}

void ScanOpener::listRecent(const QStringList& paths) {
    recent_->clear();
    recent_->setEnabled(!paths.isEmpty());
    for (const QString& path : paths) {
        recent_->addAction(literalMenuText(path), this, [this, path] { open({.image = toPath(path)}); });
    }
    recent_->addSeparator();
    const auto forget = [this] {
        QSettings().remove(kRecentKey);
        listRecent({});
    };
    connect(recent_->addAction(tr("Clear This List")), &QAction::triggered, this, forget, Qt::QueuedConnection);
}

QString filePatterns(const std::vector<std::string>& extensions) {
    QStringList patterns;
    for (const std::string& extension : extensions) {
        patterns << '*' + toQt(extension);
    }
    return patterns.join(' ');
}

} // namespace tarn::ui
