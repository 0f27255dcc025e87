#include "core/io/dicom/uptake.hpp"

#include "core/io/dicom/attributes.hpp"
#include "core/io/dicom/dicom.hpp"

#include <dcmtk/dcmdata/dcvrda.h>
#include <dcmtk/dcmdata/dcvrtm.h>

#include <chrono>
#include <numbers>

namespace tarn {
namespace {

using dicom::Attributes;

constexpr double kDay = 86'400;

[[noreturn]] void refuseSuv(const std::string& cause) {
    throw Error("SUV cannot be computed: " + cause);
}

template <class Value>
Value needed(const std::optional<Value>& value, const std::string& name) {
    if (!value) {
        refuseSuv("it has no " + name);
    }
    return *value;
}

double neededPositive(const Attributes& attributes, const DcmTagKey& tag, const std::string& name) {
    const auto value = attributes.number(tag);
    return needed(value > 0 ? value : std::nullopt, name);
}

/// In seconds since 1970, by the scanner's clock.
std::optional<double> momentOf(const std::string& dateText, const std::string& timeText) {
    OFDate date;
    OFTime time;
    if (DcmDate::getOFDateFromString(dateText, date).bad() || DcmTime::getOFTimeFromString(timeText, time).bad()) {
        return std::nullopt;
    }
    const std::chrono::sys_days day = std::chrono::year(static_cast<int>(date.getYear())) /
                                      std::chrono::month(date.getMonth()) / std::chrono::day(date.getDay());
    return kDay * static_cast<double>(day.time_since_epoch().count()) + 3600.0 * time.getHour() +
           60.0 * time.getMinute() + time.getSecond();
}

std::optional<double> momentOf(const std::string& dateTime) {
    constexpr std::size_t kDateLength = 8;
    const std::string local = dateTime.substr(0, dateTime.find_first_of("+-"));
    return local.size() > kDateLength ? momentOf(local.substr(0, kDateLength), local.substr(kDateLength))
                                      : std::nullopt;
}

/// The text of a maker's private element. Without its type in the file, DCMTK has only its bytes.
std::string privateText(DcmItem& dataset, std::string_view maker, Uint16 group, Uint16 element) {
    const Attributes attributes(dataset);
    const DcmTagKey tag(group, element);
    // Anonymisers may drop the element that says whose the block is.
    const std::string owner = lowerCase(attributes.text({group, 0x0010}) + attributes.text(DCM_Manufacturer));
    const Uint8* bytes = nullptr;
    unsigned long count = 0;
    DcmElement* found = nullptr;
    if (owner.find(maker) == std::string::npos || dataset.findAndGetElement(tag, found).bad()) {
        return {};
    }
    return !found->isaString() && dataset.findAndGetUint8Array(tag, bytes, &count).good() && bytes != nullptr
               ? std::string(trimmed({reinterpret_cast<const char*>(bytes), count}))
               : attributes.text(tag);
}

std::optional<double> acquisitionOf(const Attributes& slice) {
    return momentOf(slice.text(DCM_AcquisitionDate), slice.text(DCM_AcquisitionTime));
}

/// The moment to which the scanner has corrected the decay.
double startOfScan(DcmItem& slice, double earliestAcquisition, double halfLife) {
    const Attributes a(slice);
    // A series that was reconstructed later has that time instead.
    if (const auto series = momentOf(a.text(DCM_SeriesDate), a.text(DCM_SeriesTime));
        series && *series < earliestAcquisition + 1) {
        return *series;
    }
    if (const auto scan = momentOf(privateText(slice, "ge", 0x0009, 0x100d))) {
        return *scan;
    }
    const double duration = a.number(DCM_ActualFrameDuration).value_or(0) / 1000;
    const double reference = a.number(DCM_FrameReferenceTime).value_or(0) / 1000;
    if (const auto acquired = acquisitionOf(a); acquired && duration > 0 && reference > 0) {
        const double rate = std::numbers::ln2 / halfLife;
        const double untilMeanActivity = std::log(rate * duration / -std::expm1(-rate * duration)) / rate;
        return *acquired + untilMeanActivity - reference;
    }
    return earliestAcquisition;
}

double secondsSinceInjection(const Attributes& drug, double scan) {
    if (const auto injected = momentOf(drug.text(DCM_RadiopharmaceuticalStartDateTime))) {
        if (scan < *injected) {
            refuseSuv("its injection is dated after the scan");
        }
        return scan - *injected;
    }
    const double timeOfDay = needed(momentOf("19700101", drug.text(DCM_RadiopharmaceuticalStartTime)),
                                    "Radiopharmaceutical Start Time (0018,1072)");
    const double since =
        scan - timeOfDay - kDay * std::floor((scan - timeOfDay) / kDay); // It may have been before midnight.
    // A dynamic scan starts a moment before the injection.
    return since > kDay - 600 ? since - kDay : since;
}

double factorForActivity(DcmItem& slice, std::optional<double> earliestAcquisition) {
    const Attributes a(slice);
    const double kilograms = neededPositive(a, DCM_PatientWeight, "Patient's Weight (0010,1030)");
    const auto drugs = dicom::itemsOf(slice, DCM_RadiopharmaceuticalInformationSequence);
    if (drugs.empty()) {
        refuseSuv("it has no Radiopharmaceutical Information Sequence (0054,0016)");
    }
    const Attributes drug(*drugs.front());
    const double becquerels = neededPositive(drug, DCM_RadionuclideTotalDose, "Radionuclide Total Dose (0018,1074)");
    if (kilograms > 1000 || becquerels < 10'000) {
        refuseSuv("a weight of " + roundedText(kilograms) + " kg with a dose of " + roundedText(becquerels) +
                  " Bq must be in other units");
    }
    const std::string correction = a.text(DCM_DecayCorrection);
    if (correction == "ADMIN") {
        return 1000 * kilograms / becquerels;
    }
    if (correction != "START") {
        refuseSuv("its Decay Correction (0054,1102) is neither START nor ADMIN");
    }
    const double halfLife = neededPositive(drug, DCM_RadionuclideHalfLife, "Radionuclide Half Life (0018,1075)");
    const double scan =
        startOfScan(slice, needed(earliestAcquisition, "Acquisition Date and Time (0008,0022 and 0032)"), halfLife);
    const double halvings = secondsSinceInjection(drug, scan) / halfLife;
    if (halvings > 10) {
        refuseSuv("its times put the injection " + fixedText(halvings, 0) + " half-lives before the scan");
    }
    return 1000 * kilograms / (becquerels * std::exp2(-halvings));
}

double factorOfSlice(DcmItem& slice, std::optional<double> earliestAcquisition) {
    const Attributes a(slice);
    OFString corrections;
    slice.findAndGetOFStringArray(DCM_CorrectedImage, corrections);
    const std::string units = a.text(DCM_Units);
    if (units == "GML") {
        if (const std::string kind = a.text(DCM_SUVType); !kind.empty() && kind != "BW") {
            refuseSuv("its values are SUV of the type " + kind + ", and not by body weight");
        }
        return 1;
    }
    if (corrections.find("ATTN") == OFString_npos) {
        refuseSuv("its Corrected Image (0028,0051) does not say that attenuation was corrected");
    }
    if (units == "BQML") {
        return factorForActivity(slice, earliestAcquisition);
    }
    if (units != "CNTS") {
        refuseSuv("its Units (0054,1001) are \"" + singleLine(units) + "\", and not BQML, GML or CNTS");
    }
    if (const auto toSuv = parseNumber(privateText(slice, "philips", 0x7053, 0x1000)); toSuv > 0) {
        return *toSuv;
    }
    const auto toActivity = parseNumber(privateText(slice, "philips", 0x7053, 0x1009));
    return needed(toActivity > 0 ? toActivity : std::nullopt,
                  "Philips scale factor (7053,1000 or 1009) for its counts") *
           factorForActivity(slice, earliestAcquisition);
}

} // namespace

double suvFactorOf(const Provenance& source) {
    if (!source.dicomSeries || source.modality != "PT") {
        refuseSuv("it is not a DICOM PET series, and so has no dose, weight or times");
    }
    std::map<std::filesystem::path, std::unique_ptr<DcmFileFormat>> headers;
    std::optional<double> earliest;
    for (const auto& atPosition : source.dicomSeries->positions) {
        for (const dicom::Slice& slice : atPosition) {
            if (auto& header = headers[slice.file]; !header) {
                header = concerning(slice.file, [&] { return dicom::loadDicom(slice.file); });
                const auto acquired = acquisitionOf(Attributes(*header->getDataset()));
                earliest = acquired && (!earliest || *acquired < *earliest) ? acquired : earliest;
            }
        }
    }
    std::vector<double> factors;
    factors.reserve(headers.size());
    for (const auto& [file, header] : headers) {
        factors.push_back(factorOfSlice(*header->getDataset(), earliest));
    }
    if (const auto [least, most] = std::ranges::minmax(factors); most > 1.005 * least) {
        refuseSuv("its slices disagree about the dose, the weight, the times or the scale");
    }
    return factors.front();
}

Volume inSuv(const Scan& scan) {
    return concerning(scan.path, [&] {
        const double factor = suvFactorOf(scan.provenance);
        Volume uptake(scan.volume.grid(), VoxelType::Float32, scan.volume.frameCount());
        scan.volume.visit([&](auto voxels) {
            std::ranges::transform(voxels, uptake.writableVoxels<float>().begin(), [factor](auto value) {
                return static_cast<float>(factor * static_cast<double>(value));
            });
        });
        return uptake;
    });
}

} // namespace tarn
