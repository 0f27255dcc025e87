#pragma once

#include "ui/shell/action_registry.hpp"
#include "ui/shell/workspace.hpp"

namespace tarn::ui {

// What the brushes and the outlines do with the region that they cover.

enum class Layer : std::uint8_t { Markers, Labels };
/// Of the active object: an IN or OUT marker, or painting or erasing the labels.
enum class Side : std::uint8_t { Inside, Outside };

/// One undoable edit, or a message and false if the object, by default the active one, is locked.
bool paintRegion(Workspace& workspace, const LabelMap& region, Layer layer, Side side, const QString& editName,
                 std::optional<Label> object = {});

/// Whether paintRegion() would do it. If not, it tells the user why.
bool checkPaintable(Workspace& workspace, Layer layer, Side side, std::optional<Label> object = {});

/// Tells the user, and returns false, if the object, by default the active one, is locked.
bool checkUnlocked(Workspace& workspace, std::optional<Label> object = {});

/// The switches for a ball in place of a disc, and for outlines that fill markers.
void addPaintingOptions(ActionRegistry& actions);
[[nodiscard]] bool paintsWithBall(const ActionRegistry& actions);
[[nodiscard]] bool fillsMarkers(const ActionRegistry& actions);

} // namespace tarn::ui
