#include "core/io/dicom/attributes.hpp"

#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/oflog/oflog.h>

// Headers go through DCMTK, which reports a damaged file where GDCM would accept it or abort.
namespace tarn::dicom {

std::unique_ptr<DcmFileFormat> loadDicom(const std::filesystem::path& file) {
    OFLog::getLogger("dcmtk").setLogLevel(OFLogger::OFF_LOG_LEVEL); // Its messages can quote patient data.
    auto content = std::make_unique<DcmFileFormat>();
    if (const OFCondition status = content->loadFile(file.c_str()); status.bad()) {
        throw Error("the DICOM file is damaged or cut short (" + std::string(status.text()) + ")");
    }
    return content;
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
