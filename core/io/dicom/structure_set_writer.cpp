#include "core/io/dicom/writing.hpp"
#include "core/operators/outlines.hpp"

#include <dcmtk/dcmdata/dcuid.h>

#include <set>

// The modules of the RT Structure Set IOD (DICOM PS3.3, A.19).
namespace tarn::dicom {
namespace {

void putImage(DcmItem& parent, const Slice& slice, const SourceImages& images) {
    DcmItem& image =
        appendItem(parent, DCM_ContourImageSequence,
                   {{DCM_ReferencedSOPClassUID, images.sopClass}, {DCM_ReferencedSOPInstanceUID, slice.instanceUid}});
    if (images.multiFrame) {
        put(image, {{DCM_ReferencedFrameNumber, std::to_string(slice.frame + 1)}});
    }
}

void putReferences(DcmItem& out, const SourceImages& images) {
    const Attributes own(out);
    DcmItem& frame = appendItem(out, DCM_ReferencedFrameOfReferenceSequence,
                                {{DCM_FrameOfReferenceUID, own.text(DCM_FrameOfReferenceUID)}});
    DcmItem& study = appendItem(frame, DCM_RTReferencedStudySequence,
                                {{DCM_ReferencedSOPClassUID, UID_RETIRED_DetachedStudyManagementSOPClass},
                                 {DCM_ReferencedSOPInstanceUID, own.text(DCM_StudyInstanceUID)}});
    DcmItem& series = appendItem(study, DCM_RTReferencedSeriesSequence,
                                 {{DCM_SeriesInstanceUID, images.slices.front().layout.seriesUid}});
    for (const Slice& slice : images.slices) {
        putImage(series, slice, images);
    }
}

void putContour(DcmItem& structure, const Outline& outline, const Grid& grid, const SourceImages& images) {
    std::string points;
    for (const Vec3& corner : outline) {
        const auto [x, y, z] = grid.toPatient(corner).values;
        points.append(points.empty() ? "" : "\\").append(decimals({x, y, z}));
    }
    DcmItem& contour = appendItem(structure, DCM_ContourSequence,
                                  {{DCM_ContourGeometricType, "CLOSED_PLANAR"},
                                   {DCM_NumberOfContourPoints, std::to_string(outline.size())},
                                   {DCM_ContourData, points}});
    const Vec3 position = grid.toPatient(outline.front());
    const Slice& nearest = images.nearestTo(position, grid.axes[2]);
    // A series that was resampled has no image in some of the planes.
    if (std::abs(dot(nearest.position.value_or(Vec3()) - position, grid.axes[2])) < 0.1 * grid.spacing[2]) {
        putImage(contour, nearest, images);
    }
}

} // namespace

void writeStructureSet(OutputFile& file, const Layers& layers, const Grid& grid, const LabelStyles& styles,
                       const SourceImages& images, Progress& progress) {
    constexpr std::size_t kMostStructures = 10'000;
    const auto objects = voxelCountsOf(layers);
    if (objects.empty() || objects.size() > kMostStructures || objects.rbegin()->first > INT32_MAX) {
        throw Error("a structure set holds from 1 to " + countText(kMostStructures) +
                    " objects, with labels under 2³¹");
    }
    DcmFileFormat content;
    DcmDataset& out = *content.getDataset();
    putOrigins(out, images);
    const auto [date, time] = dateAndTimeNow();
    put(out, {{DCM_SOPClassUID, UID_RTStructureSetStorage},
              {DCM_Modality, "RTSTRUCT"},
              {DCM_SeriesNumber, "301"},
              {DCM_SeriesDescription, "Structures"},
              {DCM_OperatorsName, ""},
              {DCM_StructureSetLabel, "Tarn"},
              {DCM_StructureSetDate, date},
              {DCM_StructureSetTime, time},
              {DCM_ApprovalStatus, "UNAPPROVED"}});
    putReferences(out, images);
    std::set<std::string> names; // Planning systems tell structures apart by name.
    for (std::size_t done = 0; const auto& [label, count] : objects) {
        progress.report(done++, objects.size());
        const std::string number = std::to_string(label);
        const LabelStyle style = styleOf(styles, label);
        const std::string name = longString(style.name);
        DcmItem& entry = appendItem(
            out, DCM_StructureSetROISequence,
            {{DCM_ROINumber, number},
             {DCM_ReferencedFrameOfReferenceUID, Attributes(out).text(DCM_FrameOfReferenceUID)},
             {DCM_ROIName, names.insert(name).second ? name : longString(std::string(number).append(" ").append(name))},
             {DCM_ROIGenerationAlgorithm, "SEMIAUTOMATIC"}});
        putFullName(entry, DCM_ROIDescription, style.name);
        appendItem(out, DCM_RTROIObservationsSequence,
                   {{DCM_ObservationNumber, number},
                    {DCM_ReferencedROINumber, number},
                    {DCM_RTROIInterpretedType, ""},
                    {DCM_ROIInterpreter, ""}});
        const auto [red, green, blue] = style.colour;
        DcmItem& structure = appendItem(
            out, DCM_ROIContourSequence,
            {{DCM_ReferencedROINumber, number}, {DCM_ROIDisplayColor, decimals({1.0 * red, 1.0 * green, 1.0 * blue})}});
        for (const Outline& outline : outlinesOf(objectIn(layers, label))) {
            putContour(structure, outline, grid, images);
        }
    }
    writeDicom(content, file, EXS_LittleEndianImplicit); // With explicit types, a contour could not pass 64 kB.
}

} // namespace tarn::dicom
