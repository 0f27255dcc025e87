#pragma once

#include "core/document/scan.hpp"
#include "core/io/dicom/loading.hpp"
#include "core/io/dicom/slice.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <dcmtk/dcmdata/dcdeftag.h>

namespace tarn::dicom {

[[nodiscard]] std::vector<DcmItem*> itemsOf(DcmItem& parent, const DcmTagKey& sequence);

/// Looks an attribute up for one frame: in its own functional groups, then the shared ones, then the data set.
class Attributes {
public:
    explicit Attributes(DcmItem& dataset, DcmItem* ownGroups = nullptr) : dataset_(&dataset), own_(ownGroups) {
        dataset.findAndGetSequenceItem(DCM_SharedFunctionalGroupsSequence, shared_);
    }

    /// Nuclear medicine keeps position and orientation with the detector.
    void includeDetector() { dataset_->findAndGetSequenceItem(DCM_DetectorInformationSequence, detector_); }

    /// Null if it is not there.
    [[nodiscard]] DcmElement* element(const DcmTagKey& tag) const;
    [[nodiscard]] DcmItem* firstItem(const DcmTagKey& sequence) const;

    /// Text for people, in UTF-8.
    [[nodiscard]] std::string decoded(const DcmTagKey& tag) const;
    /// The same on one line.
    [[nodiscard]] std::string words(const DcmTagKey& tag) const;
    /// All its values, with backslashes between them.
    [[nodiscard]] std::string list(const DcmTagKey& tag) const;

    [[nodiscard]] std::string text(const DcmTagKey& tag, unsigned long index = 0) const {
        OFString value;
        for (DcmItem* const item : {own_, shared_, dataset_, detector_}) {
            if (item != nullptr && item->findAndGetOFString(tag, value, index, item != dataset_).good()) {
                break;
            }
        }
        return std::string(trimmed({value.data(), value.size()}));
    }

    [[nodiscard]] std::optional<double> number(const DcmTagKey& tag, unsigned long index = 0) const;

    [[nodiscard]] std::optional<Vec3> vector(const DcmTagKey& tag, unsigned long first = 0) const {
        const auto x = number(tag, first);
        const auto y = number(tag, first + 1);
        const auto z = number(tag, first + 2);
        return x && y && z ? std::optional(Vec3(*x, *y, *z)) : std::nullopt;
    }

    [[nodiscard]] int whole(const DcmTagKey& tag, int otherwise) const {
        return static_cast<int>(std::clamp(number(tag).value_or(otherwise), -2e9, 2e9));
    }

    [[nodiscard]] double positive(const DcmTagKey& tag, unsigned long index, double otherwise) const {
        const double value = std::abs(number(tag, index).value_or(0));
        return value > 0 ? value : otherwise;
    }

private:
    DcmItem* dataset_;
    DcmItem* own_;
    DcmItem* shared_ = nullptr;
    DcmItem* detector_ = nullptr;
};

/// From the character sets that Specific Character Set lists. Bytes that do not follow it are read as well as can be.
[[nodiscard]] std::string decodeDicomText(const std::string& bytes, const std::string& characterSets, bool isName);

/// As a DicomOrigin holds it.
[[nodiscard]] std::size_t digestOf(const std::string& text);
[[nodiscard]] DicomOrigin originOf(DcmItem& dataset);

[[nodiscard]] Concatenation concatenationOf(const Attributes& attributes);

/// A name that was too long for its attribute stands in full in the description.
[[nodiscard]] std::string fullName(const Attributes& item, const DcmTagKey& name, const DcmTagKey& description);

/// Rows, columns, directions and pixel size. The caller fills in the pixel type.
[[nodiscard]] Layout layoutOf(const Attributes& attributes);

} // namespace tarn::dicom
