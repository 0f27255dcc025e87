#include "app/cli/device_report.hpp"

#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"
#include "gpu/device_trials.hpp"

namespace tarn::cli {
namespace {

std::string inMilliseconds(double seconds) {
    return fixedText(1000 * seconds, 1);
}

/// Returns whether all labels were right.
bool addRaces(std::string& text, gpu::Device& device, const Extent& extent, Progress& progress) {
    text += "\nUnion-find on " + extent.text() + " voxels, in milliseconds:\n\n" +
            "| Volume | Neighbours | CPU | Device | Its stages | Labels |\n|---|---|---|---|---|---|\n";
    bool agrees = true;
    for (const auto& [name, volume] :
         {std::pair("Blobs", gpu::blobbyVolume(extent)),
          {"Noise", gpu::speckledVolume(extent, VoxelType::UInt8, 1, 8)},
          {"Three kinds of noise", gpu::speckledVolume(extent, VoxelType::UInt8, 3, 16)}}) {
        for (const auto& [connectivity, neighbours] :
             {std::pair(Connectivity::Faces, "6"), {Connectivity::Corners, "26"}}) {
            const gpu::Race race = gpu::raceWithCpu(device, volume, connectivity, progress);
            std::string stages;
            for (const Progress::Stage& stage : race.stages) {
                stages += (stages.empty() ? "" : ", ") + stage.name + ' ' + inMilliseconds(stage.seconds);
            }
            text += std::string("| ") + name + " | " + neighbours + " | " + inMilliseconds(race.cpuSeconds) + " | " +
                    inMilliseconds(race.deviceSeconds) + " | " + stages +
                    (race.agrees ? " | Right |\n" : " | WRONG |\n");
            agrees = agrees && race.agrees;
        }
    }
    return agrees;
}

/// Returns whether the device passed.
bool addDevice(std::string& text, const gpu::DeviceInfo& info, Progress& progress) {
    text += "\n## " + info.description() + ", " + bytesText(static_cast<double>(info.memoryBytes)) + "\n\n";
    try {
        const auto device = gpu::openDevice(info);
        std::vector<gpu::KernelCheck> checks = gpu::checkEveryKernel(*device, progress);
        const std::size_t all = checks.size();
        const std::size_t passed = std::erase_if(checks, [](const auto& check) { return check.fault.empty(); });
        text += countText(passed) + " of " + countText(all) + " checks gave the CPU's labels.\n";
        for (const auto& [name, fault] : checks) {
            text.append("- ").append(name).append(": ").append(fault).append("\n");
        }
        // A processor that stands in for a GPU is slow, and its times say little.
        return checks.empty() && addRaces(text, *device, {512, 512, info.isGpu ? 169 : 4}, progress);
    } catch (const gpu::DeviceError& error) {
        text += std::string("\nIt failed: ") + error.what() + ".\n";
        return false;
    }
}

} // namespace

DeviceReport reportOn(const gpu::DeviceSurvey& survey, Progress& progress) {
    DeviceReport report{
        "# Tarn's connected components on each device\n\nThe CPU has " + countText(threadCount()) + " threads.\n", {}};
    for (const std::string& note : survey.notes) {
        report.text += note + ".\n";
    }
    for (const gpu::DeviceInfo& device : survey.devices) {
        progress.begin("Check " + device.description());
        if (!addDevice(report.text, device, progress)) {
            report.failures.push_back(device.description() + " failed a check. The report says which.");
        }
    }
    progress.end();
    return report;
}

} // namespace tarn::cli
