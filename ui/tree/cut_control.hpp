#pragma once

#include <QSlider>

class QDoubleSpinBox;
class QSpinBox;

namespace tarn::ui {

class TreeBrowser;

/// A threshold slider whose track is the plot of segment count, on a logarithmic scale, against affinity.
class ThresholdSlider : public QSlider {
    Q_OBJECT

public:
    explicit ThresholdSlider(TreeBrowser& browser);

    [[nodiscard]] QSize sizeHint() const override { return {200, 58}; }
    [[nodiscard]] QSize minimumSizeHint() const override { return sizeHint(); }
    [[nodiscard]] double thresholdAt(int position) const;
    void showThreshold(double threshold);
    /// For a parcellation, whose track is the number of parcels on a logarithmic scale.
    [[nodiscard]] std::size_t parcelsAt(int position) const;
    void showParcels(std::size_t count);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override { mouseMoveEvent(event); }
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    /// The affinities at the two ends of the track.
    [[nodiscard]] std::pair<double, double> span() const;
    [[nodiscard]] QRectF plotArea() const { return QRectF(rect()).adjusted(5, 5, -5, -2); }

    TreeBrowser* browser_;
};

/// The slider, and the threshold and the segment count as numbers. Each of the three sets the cut.
class CutControl : public QWidget {
    Q_OBJECT

public:
    explicit CutControl(TreeBrowser& browser);

private:
    void setThreshold(double threshold);
    void showCut();

    TreeBrowser* browser_;
    ThresholdSlider* slider_;
    QDoubleSpinBox* threshold_;
    QSpinBox* count_;
};

} // namespace tarn::ui
