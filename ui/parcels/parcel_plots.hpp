#pragma once

#include "core/parcellation/scores.hpp"

#include <QWidget>

namespace tarn::ui {

class JobRunner;
class LinePlot;
class TreeBrowser;
class Workspace;

/// Under the views, while the tree is a parcellation: the selected parcels' time courses, and the scores against k.
class ParcelPlots : public QWidget {
    Q_OBJECT

public:
    ParcelPlots(Workspace& workspace, TreeBrowser& browser);

private:
    void followTree();
    void showScores(const std::vector<ParcelScores>& scores);
    void followSelection();
    void showMarks();

    Workspace* workspace_;
    TreeBrowser* browser_;
    JobRunner* runner_;
    LinePlot* courses_;
    LinePlot* scores_;
    LinePlot* jaggedness_;
};

/// The numbers of parcels that are scored: 1, 2, 3, 5, 7, 10, 15 and so on, and the one on show.
[[nodiscard]] std::vector<std::size_t> countsToScore(const TreeBrowser& browser);

} // namespace tarn::ui
