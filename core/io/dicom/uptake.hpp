#pragma once

#include "core/document/scan.hpp"

namespace tarn {

/// What turns the values of a PET series into body-weight SUV, in g/mL, by QIBA's vendor-neutral rules. It reads the
/// series' headers again. Throws Error, and names what is missing, rather than guess.
[[nodiscard]] double suvFactorOf(const Provenance& source);

/// The scan's values as SUV, in float32. Throws FileError.
[[nodiscard]] Volume inSuv(const Scan& scan);

} // namespace tarn
