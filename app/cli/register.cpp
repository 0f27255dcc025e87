#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/io/itk/registration.hpp"
#include "core/volume/display_units.hpp"
#include "core/volume/error.hpp"
#include "core/volume/resample.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class RegisterCommand : public Command {
public:
    void declare(Arguments& arguments) override {
        arguments.path("MOVING", moving_, "The image to move");
        arguments.path("FIXED", fixed_, "The image to align it with");
        arguments.path("-o,--output", output_, "The aligned image, on the grid of FIXED");
    }

    void execute(Run& run) override {
        requireWritableImage(output_);
        run.keepApart(output_, {moving_, fixed_});
        const Scan moving = run.read(moving_);
        const Scan fixed = run.read(fixed_);

        run.startComputing();
        const Alignment alignment = concerning(
            moving_, [&] { return alignRigidly(moving.volume.frame(0), fixed.volume.frame(0), run.progress()); });
        const Volume aligned = resample(moving.volume.placedOn(alignment.grid), fixed.volume.grid(),
                                        Interpolation::Linear, run.progress());
        run["shift_mm"] = alignment.millimetres;
        run["rotation_degrees"] = alignment.degrees;

        run.startWriting();
        const Provenance provenance{.frameSeconds = moving.provenance.frameSeconds, .nifti = fixed.provenance.nifti};
        writeImage(output_, aligned, provenance, Content::Values, run.progress());
        run.warn(noticesOfWriting(output_, aligned.grid()));
        run.tell("Moved it by " + lengthText(alignment.millimetres) + " and " + fixedText(alignment.degrees, 1) +
                 "°. Wrote " + output_.string());
    }

private:
    std::filesystem::path moving_;
    std::filesystem::path fixed_;
    std::filesystem::path output_;
};

} // namespace

constexpr CommandEntry kRegisterCommand{"register", "Align an image with another, rigidly",
                                        makeCommand<RegisterCommand>};

} // namespace tarn::cli
