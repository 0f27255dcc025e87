#include "core/volume/crop.hpp"
#include "tests/support/limits.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class ImageFilesTest : public Suite {
    Q_OBJECT

    static Grid obliqueGrid() {
        return Grid::fromSteps({7, 5, 3}, {{{0.6, 0.8, 0}, {1.6, -1.2, 0}, {0, 0, 2.5}}}, {-10.5, 4, 77});
    }

    static Volume noise(const Extent& extent) {
        Random random(1);
        return makeVolume<std::uint16_t>({extent}, [&](Index3) { return random.between(0, 65535); });
    }

    static void addExtensions() {
        QTest::addColumn<std::string>("name");
        for (const std::string& extension : writableExtensions()) {
            if (extension != ".seg.nrrd") { // It takes only labels.
                QTest::newRow(extension.c_str()) << "Schädel 1" + extension;
            }
        }
    }

private slots:
    void roundTripsEveryTypeAndTheGrid_data() { addExtensions(); }

    void roundTripsEveryTypeAndTheGrid() {
        QFETCH(const std::string, name);
        Scratch scratch;
        for (int type = 0; type < kVoxelTypeCount; ++type) {
            Volume volume(obliqueGrid(), static_cast<VoxelType>(type), type % 3 + 1);
            visitType(volume.type(), [&]<class T>(T) {
                for (int i = 0; T & voxel : volume.writableVoxels<T>()) {
                    voxel = static_cast<T>(i++ % 100);
                }
                volume.writableVoxels<T>()[1] = std::numeric_limits<T>::max();
                volume.writableVoxels<T>()[2] = std::numeric_limits<T>::quiet_NaN();
            });
            scratch.write(name, volume);
            const Volume back = scratch.read(name).volume;
            QCOMPARE(back.type(), volume.type());
            QVERIFY(std::ranges::equal(back.bytes(), volume.bytes()));
            QVERIFY(back.grid().assumed
                        ? name.ends_with(".npy") || name.find(".tif") != std::string::npos
                        : length(back.grid().toPatient({6, 4, 2}) - obliqueGrid().toPatient({6, 4, 2})) < 1e-5);
            QVERIFY(!gridDifference(back.grid(), obliqueGrid()));
        }
    }

    void refusesAFileCutShortAnywhere_data() { addExtensions(); }

    void refusesAFileCutShortAnywhere() {
        QFETCH(const std::string, name);
        Scratch scratch;
        scratch.write(name, noise({20, 20, 20}));
        const std::string whole = scratch.readBytes(name);
        for (const std::size_t kept :
             {std::size_t{0}, std::size_t{3}, std::size_t{90}, std::size_t{400}, whole.size() / 2, whole.size() - 20}) {
            scratch.writeBytes(name, whole.substr(0, kept));
            VERIFY_CONTAINS(errorOf([&] { std::ignore = scratch.read(name); }), QString::fromStdString(name + ": "));
        }
    }

    void keepsTheOldFileWhenTheDiskFills_data() { addExtensions(); }

    void keepsTheOldFileWhenTheDiskFills() {
        QFETCH(const std::string, name);
        Scratch scratch;
        scratch.writeBytes(name, "precious");
        const QString message = errorOf([&] {
            const SmallDisk disk(2000);
            scratch.write(name, noise({30, 30, 30}));
        });
        VERIFY_CONTAINS(message, QString::fromStdString(name + ": cannot be written"));
        QCOMPARE(scratch.readBytes(name), "precious");
        QCOMPARE(scratch.entries().size(), 1);
    }

    void writesNiftiTwoWhenAnAxisIsTooLong() {
        Scratch scratch;
        const Volume volume = noise({40'000, 2, 1});
        scratch.write("LONG.NII", volume);
        QCOMPARE(scratch.read("LONG.NII").provenance.format, "NIfTI-2");
        QCOMPARE(valuesOf(scratch.read("LONG.NII").volume), valuesOf(volume));
    }

    void namesTheFileAndTheCause() {
        Scratch scratch;
        const auto cause = [&](const std::string& name) { return errorOf([&] { std::ignore = scratch.read(name); }); };
        VERIFY_CONTAINS(cause("absent.nii"), "absent.nii: cannot be read: No such file");
        VERIFY_CONTAINS(cause(""), "no DICOM image");
        for (const std::string name : {"text.nii", "text.txt", "text.hdr"}) {
            scratch.writeBytes(name, std::string(600, 'x'));
        }
        VERIFY_CONTAINS(cause("text.nii"), "not a NIfTI file");
        VERIFY_CONTAINS(cause("text.txt"), "ends in none of .nii.gz");
        VERIFY_CONTAINS(cause("text.hdr"), "text.img, is missing");
        scratch.writeBytes(
            "huge.nrrd",
            "NRRD0004\ntype: double\ndimension: 4\nsizes: 1000 1000 1000 9000\nendian: little\nencoding: raw\n\n1234");
        VERIFY_CONTAINS(cause("huge.nrrd"), "huge.nrrd: not enough memory");
        VERIFY_CONTAINS(errorOf([&] { requireWritableImage(scratch.path("a.png")); }), "must end in");
        VERIFY_CONTAINS(errorOf([&] { requireWritableImage(scratch.path("absent/a.nii")); }),
                        "No such file or directory");
    }

    void placesLabelsByPhysicalPosition() {
        Scratch scratch;
        Progress progress;
        const Grid grid = obliqueGrid();
        const Volume labels =
            makeVolume<std::uint8_t>(grid, [&](Index3 v) { return v[0] > 1 && v[1] < 4 ? grid.extent.offset(v) : 0; });
        for (const Grid& stored : axisOrders(cropped(labels, {{2, 0, 0}, {7, 4, 3}}).grid())) {
            const LabelFile file = readLabels(scratch.write("part.nii", onGrid(labels, stored)), grid, progress);
            QVERIFY(file.labels == toLabelMap(labels) && file.notices.empty());
        }
        const auto whole = scratch.write("whole.nrrd", labels);
        VERIFY_CONTAINS(
            readLabels(whole, cropped(labels, {{0, 0, 0}, {7, 5, 2}}).grid(), progress).notices.at(0).c_str(),
            "left out: 20");
        Grid other = grid;
        other.spacing = other.spacing * 0.7;
        VERIFY_CONTAINS(readLabels(whole, other, progress).notices.at(0).c_str(), "resampled");
        other.origin = {900, 0, 0};
        VERIFY_CONTAINS(errorOf([&] { std::ignore = readLabels(whole, other, progress); }),
                        "whole.nrrd: it lies wholly outside");
    }

    void replacesTheTargetOfALinkAndKeepsItsPermissions() {
        namespace fs = std::filesystem;
        Scratch scratch;
        fs::permissions(scratch.writeBytes("real.nii", "old"), fs::perms::owner_read | fs::perms::owner_write);
        fs::create_symlink(scratch.path("real.nii"), scratch.path("link.nii"));
        scratch.write("link.nii", noise({2, 2, 2}));
        QVERIFY(fs::is_symlink(scratch.path("link.nii")));
        QCOMPARE(scratch.read("real.nii").volume.extent().voxelCount(), 8U);
        QCOMPARE(fs::status(scratch.path("real.nii")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
    }
};

TARN_SUITE("image_files", ImageFilesTest)

} // namespace tarn::test

#include "image_files_test.moc"
