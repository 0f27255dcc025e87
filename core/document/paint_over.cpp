#include "core/document/paint_over.hpp"

namespace tarn {

LabelMap PaintOver::allowed(const LabelMap& region, Label painter, const LabelMap& labels, const Volume& image) const {
    const LabelMap beneath = labels.within(region);
    switch (kind) {
    case Kind::Anything: return region;
    case Kind::Unlabelled: return region.painted(beneath.without(painter), 0);
    case Kind::Object: return region.within(beneath.only(object).under(beneath.only(painter)));
    case Kind::Range: break;
    }
    const LabelMap inRange = region.where([&](std::size_t offset) {
        const double value = image.valueAt(offset);
        return value >= range.low && value <= range.high;
    });
    return inRange.under(region.within(beneath.only(painter)));
}

} // namespace tarn
