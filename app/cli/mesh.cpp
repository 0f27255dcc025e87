#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/io/object_files.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"
#include "ui/surfaces/closed_meshes.hpp"

namespace tarn::cli {
namespace {

class MeshCommand : public Command {
public:
    void declare(Arguments& arguments) override {
        arguments.path("LABELS", labels_, "A label volume");
        arguments.path("-o,--output", output_, "An " + extensionsText(meshExtensions(), "or") + " file");
        arguments.whole("--label", label_, 1, "Only this label");
        arguments.flag("--separate", separate_, "The output is a new folder, with an STL file for each object");
    }

    void execute(Run& run) override {
        if (!separate_) {
            requireWritableMesh(output_);
        }
        const LabelFile file = run.readLayers(labels_);
        const Layers chosen = label_ ? Layers{objectIn(file.layers, *label_)} : file.layers;
        if (voxelCountsOf(chosen).empty()) {
            throw FileError(labels_, label_ ? "no voxel has label " + std::to_string(*label_) : "every voxel is 0");
        }

        run.startComputing();
        const std::vector<Mesh> meshes = surfaces::closedMeshes(chosen, file.grid, run.progress());

        run.startWriting();
        (separate_ ? writeMeshFiles : writeMeshes)(output_, meshes, file.styles);
        std::size_t triangles = 0;
        for (const Mesh& mesh : meshes) {
            triangles += mesh.triangles.size();
        }
        run["triangles"] = triangles;
        run.tell("Triangles: " + countText(triangles) + ". Wrote " + output_.string());
    }

private:
    std::filesystem::path labels_;
    std::filesystem::path output_;
    std::optional<Label> label_;
    bool separate_ = false;
};

} // namespace

constexpr CommandEntry kMeshCommand{"mesh", "Write the surfaces of labels", makeCommand<MeshCommand>};

} // namespace tarn::cli
