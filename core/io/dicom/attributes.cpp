#include "core/io/dicom/attributes.hpp"

#include "core/io/files/dcmtk_text.hpp"
#include "core/io/files/text_table.hpp"

#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/dcmdata/dcspchrs.h>
#include <dcmtk/dcmdata/dcuid.h>

namespace tarn::dicom {
namespace {

/// DCMTK cannot convert these with the C library's iconv. That can, once the upper half has become an escape too.
std::optional<std::string> fromJapanese(std::string_view bytes) {
    std::string escaped;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        if (bytes.substr(i).starts_with("\x1b)I")) {
            i += 2;
        } else if (const auto byte = static_cast<unsigned char>(bytes[i]); byte >= 0x80) {
            escaped.append("\x1b(I").append(1, static_cast<char>(byte - 0x80)).append("\x1b(B");
        } else {
            escaped += bytes[i];
        }
    }
    return toUtf8(escaped, "ISO-2022-JP-2");
}

} // namespace

std::string decodeDicomText(const std::string& bytes, const std::string& characterSets, bool isName) {
    if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80 && byte != 0x1b; })) {
        return bytes;
    }
    DcmSpecificCharacterSet converter;
    OFString converted;
    if (!characterSets.empty() && converter.selectCharacterSet(forDcmtk(characterSets)).good() &&
        converter.convertString(bytes.data(), bytes.size(), converted, isName ? "^=" : "").good()) {
        return {converted.data(), converted.size()};
    }
    auto text = bytes.find('\x1b') != std::string::npos ? fromJapanese(bytes) : toUtf8(bytes, "UTF-8");
    text = text || characterSets.find("IR 13") == std::string::npos ? text : fromJapanese(bytes);
    return text ? *text : toUtf8(bytes, "ISO-8859-1").value_or("");
}

DcmElement* Attributes::element(const DcmTagKey& tag) const {
    DcmElement* found = nullptr;
    for (DcmItem* const item : {own_, shared_, dataset_}) {
        if (item != nullptr && item->findAndGetElement(tag, found, item != dataset_).good()) {
            break;
        }
    }
    return found;
}

DcmItem* Attributes::firstItem(const DcmTagKey& sequence) const {
    auto* const items = dynamic_cast<DcmSequenceOfItems*>(element(sequence));
    return items != nullptr && items->card() > 0 ? items->getItem(0) : nullptr;
}

std::string Attributes::list(const DcmTagKey& tag) const {
    OFString value;
    for (DcmItem* const item : {own_, shared_, dataset_}) {
        if (item != nullptr && item->findAndGetOFStringArray(tag, value, item != dataset_).good()) {
            break;
        }
    }
    return std::string(trimmed({value.data(), value.size()}));
}

std::optional<double> Attributes::number(const DcmTagKey& tag, unsigned long index) const {
    std::string digits = text(tag, index);
    // DCMTK 3.6.7 passes over an exponent without digits, and 3.7 refuses it. Saved projects need the same reading.
    if (digits.ends_with('e') || digits.ends_with('E')) {
        digits.pop_back();
    }
    OFBool valid = OFFalse;
    const double value = OFStandard::atof(digits.c_str(), &valid);
    return valid && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::string Attributes::words(const DcmTagKey& tag) const {
    return singleLine(decoded(tag));
}

std::string Attributes::decoded(const DcmTagKey& tag) const {
    DcmItem* const root = dataset_->getRootItem();
    const std::string sets = Attributes(root != nullptr ? *root : *dataset_).list(DCM_SpecificCharacterSet);
    return decodeDicomText(list(tag), sets, DcmTag(tag).getEVR() == EVR_PN);
}

std::size_t digestOf(const std::string& text) {
    return text.empty() ? 0 : std::hash<std::string>()(text);
}

DicomOrigin originOf(DcmItem& dataset) {
    OFString frame; // A structure set has it in a sequence.
    dataset.findAndGetOFString(DCM_FrameOfReferenceUID, frame, 0, !dataset.tagExistsWithValue(DCM_FrameOfReferenceUID));
    return {digestOf(Attributes(dataset).words(DCM_PatientID)), digestOf({frame.data(), frame.size()})};
}

Concatenation concatenationOf(const Attributes& a) {
    return {a.text(DCM_ConcatenationUID), a.whole(DCM_InConcatenationNumber, 0),
            a.whole(DCM_InConcatenationTotalNumber, 0),
            static_cast<std::size_t>(std::max(0, a.whole(DCM_ConcatenationFrameOffsetNumber, 0)))};
}

std::string fullName(const Attributes& item, const DcmTagKey& name, const DcmTagKey& description) {
    constexpr std::size_t kShortestCut = 58;
    const std::string start = item.words(name);
    const std::string whole = item.words(description);
    return start.size() >= kShortestCut && whole.starts_with(start) ? whole : start;
}

std::vector<DcmItem*> itemsOf(DcmItem& parent, const DcmTagKey& sequence) {
    std::vector<DcmItem*> items;
    DcmSequenceOfItems* found = nullptr;
    parent.findAndGetSequence(sequence, found);
    for (DcmObject* item = nullptr; found != nullptr && (item = found->nextInContainer(item)) != nullptr;) {
        items.push_back(dynamic_cast<DcmItem*>(item));
    }
    return items;
}

Layout layoutOf(const Attributes& a) {
    // Pixel Spacing gives the distance between rows first.
    const auto spacing = [&](unsigned long i) {
        return a.positive(DCM_PixelSpacing, i, a.positive(DCM_ImagerPixelSpacing, i, 1));
    };
    const Vec3 alongRow = a.vector(DCM_ImageOrientationPatient, 0).value_or(Vec3(1, 0, 0));
    const Vec3 downColumn = a.vector(DCM_ImageOrientationPatient, 3).value_or(Vec3(0, 1, 0));
    if (length(cross(alongRow, downColumn)) < 0.5) {
        throw Error("its image orientation is not a pair of directions");
    }
    return {.seriesUid = a.text(DCM_SeriesInstanceUID),
            .echo = a.number(DCM_EffectiveEchoTime).value_or(a.number(DCM_EchoNumbers).value_or(0)),
            .columns = a.whole(DCM_Columns, 0),
            .rows = a.whole(DCM_Rows, 0),
            .channels = a.whole(DCM_SamplesPerPixel, 1) == 3 ? 3U : 1U,
            .columnStep = normalised(alongRow) * spacing(1),
            .rowStep = normalised(downColumn) * spacing(0)};
}

} // namespace tarn::dicom
