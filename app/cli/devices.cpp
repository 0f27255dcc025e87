#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"
#include "gpu/find_components.hpp"

namespace tarn::cli {
namespace {

class DevicesCommand : public Command {
public:
    void declare(Arguments& /*arguments*/) override {}

    void execute(Run& run) override {
        run.startComputing();
        const gpu::DeviceSurvey survey = gpu::surveyDevices();
        const auto add = [&](const std::string& device, const std::string& name, bool isGpu, std::size_t bytes) {
            run["devices"].push_back({{"device", device}, {"name", name}, {"gpu", isGpu}, {"memory_bytes", bytes}});
            run.answer(device + std::string(8 - device.size(), ' ') + name + ", " +
                       bytesText(static_cast<double>(bytes)));
        };
        add("cpu", "CPU, " + std::to_string(threadCount()) + " threads", false, availableMemory());
        for (const gpu::DeviceInfo& device : survey.devices) {
            add(device.apiName(), device.description(), device.isGpu, device.memoryBytes);
        }
        const auto chosen = gpu::chooseEngine(survey, gpu::DeviceChoice::Automatic, gpu::Algorithm::UnionFind).device;
        run["auto"] = chosen ? chosen->apiName() : "cpu";
        run["notes"] = survey.notes;
        run.answer("auto    takes " + (chosen ? chosen->description() : "the CPU"));
        for (const std::string& note : survey.notes) {
            run.answer(note + ".");
        }
    }
};

} // namespace

constexpr CommandEntry kDevicesCommand{"devices", "List the devices that can label components",
                                       makeCommand<DevicesCommand>};

} // namespace tarn::cli
