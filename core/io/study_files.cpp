#include "core/io/study_files.hpp"

#include "core/io/dicom/attributes.hpp"
#include "core/io/dicom/dicom.hpp"
#include "core/io/dicom/uptake.hpp"
#include "core/io/files/text_table.hpp"
#include "core/io/image_files.hpp"
#include "core/io/project/project_file.hpp"

namespace tarn {

void readStudyFacts(Scan& scan) {
    if (!scan.provenance.dicomSeries) {
        return;
    }
    const dicom::Slice& first = scan.provenance.dicomSeries->first();
    const auto header = concerning(first.file, [&] { return dicom::loadDicom(first.file); });
    header->convertToUTF8(); // If that fails, the text is taken as it is.
    const dicom::Attributes attributes(*header->getDataset());
    std::string date = attributes.text(DCM_StudyDate);
    if (date.size() == 8) {
        date.insert(6, "-").insert(4, "-");
    }
    scan.facts.series = first.modality + ' ' + std::to_string(first.seriesNumber) +
                        (first.description.empty() ? "" : ", " + first.description);
    for (const std::string& part : {attributes.text(DCM_PatientID), date}) {
        scan.facts.identity += part.empty() ? "" : singleLine(decodeText(part)) + " · ";
    }
    scan.facts.identity += scan.facts.series;
    try {
        scan.facts.suvFactor = first.modality == "PT" ? std::optional(suvFactorOf(scan.provenance)) : std::nullopt;
    } catch (const Error& error) {
        scan.notices.push_back(std::string(error.what()) + '.');
    }
}

std::vector<std::string> readFurtherImage(FurtherImage& image, const Grid& grid, Progress& progress) {
    Scan scan = readScan(image.path, {.series = image.series}, progress);
    readStudyFacts(scan);
    const ImageReference reference = ImageReference::of(scan);
    if (image.checksum.value_or(reference.checksum) != reference.checksum) {
        scan.notices.emplace_back("It has changed since the project was saved, or is another image.");
    }
    FurtherImage read = image;
    read.path = reference.path;
    read.series = reference.series;
    read.checksum = reference.checksum;
    concerning(image.path, [&] {
        if (grid.assumed || scan.volume.grid().assumed) {
            if (scan.volume.extent() != grid.extent) {
                throw Error("it has another size than the scan, and one of them has no geometry to place it by");
            }
            scan.volume = scan.volume.placedOn(grid);
        }
        if (read.aligned && read.aligned->extent != scan.volume.extent()) {
            throw Error("it has another size than when it was aligned");
        }
        read.scan = std::make_shared<const Scan>(scan);
        read.typicalValues = automaticContrast(read.volume());
        read.refreshGuide(grid, progress);
    });
    image = read;
    for (std::string& notice : scan.notices) {
        notice.insert(0, image.path.filename().string() + ": ");
    }
    return scan.notices;
}

std::vector<std::string> readFurtherImages(Annotation& annotation, const Grid& grid, Progress& progress) {
    std::vector<std::string> notices;
    const bool wasCurrent = !annotation.labelsAreOutdated();
    for (FurtherImage& image : annotation.furtherImages) {
        try {
            std::ranges::copy(readFurtherImage(image, grid, progress), std::back_inserter(notices));
        } catch (const FileError& error) {
            notices.push_back("A further image is missing. " + std::string(error.what()) + '.');
        }
    }
    annotation.source = wasCurrent ? annotation.sourceNow(annotation.source.kind) : annotation.source;
    return notices;
}

} // namespace tarn
