#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/volume/error.hpp"
#include "core/volume/resample.hpp"

namespace tarn::cli {
namespace {

class ConvertCommand : public Command {
public:
    ConvertCommand() : Command("convert", "Write an image in another format, or on another grid") {}

    void declare(Arguments& arguments) override {
        arguments.path("IN", input_, "An image file or a DICOM folder");
        arguments.path("OUT", output_, "The file to write; its extension chooses the format");
        declareReadOptions(arguments, options_);
        arguments.path("--like", like_, "Put the input on this image's grid, by physical position");
        arguments.choice("--interpolation", interpolation_, {"nearest", "linear"},
                         "For --like; only nearest suits labels");
    }

    void execute(Run& run) override {
        requireWritableImage(output_);
        requireDistinct(output_, {like_});
        Scan scan = run.read(input_, options_);
        if (like_) {
            const Scan like = run.read(*like_);
            run.startComputing();
            scan.volume = concerning(
                input_, [&] { return resample(scan.volume, like.volume.grid(), interpolation_, run.progress()); });
            scan.provenance.nifti = like.provenance.nifti;
            scan.provenance.planar = like.provenance.planar;
        }
        run.startWriting();
        OutputFile file(output_);
        writeVolume(file, scan.volume, scan.provenance, run.progress());
        file.commit();
        run.tell("Wrote " + output_.string());
    }

private:
    std::filesystem::path input_;
    std::filesystem::path output_;
    ReadOptions options_;
    std::optional<std::filesystem::path> like_;
    Interpolation interpolation_ = Interpolation::Nearest;
};

} // namespace

std::unique_ptr<Command> makeConvertCommand() {
    return std::make_unique<ConvertCommand>();
}

} // namespace tarn::cli
