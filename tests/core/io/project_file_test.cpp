#include "core/io/files/input_file.hpp"
#include "tests/core/io/sample_project.hpp"
#include "tests/support/limits.hpp"
#include "tests/support/suite.hpp"

namespace tarn::test {

class ProjectFileTest : public Suite {
    Q_OBJECT

    static void compareWithSample(const Project& project, const Worksheet& expected = sampleSheet()) {
        Worksheet read = project.sheet;
        QCOMPARE(read.hierarchy->isParcellation, expected.hierarchy->isParcellation);
        if (const auto filtered = expected.filtered) {
            QCOMPARE(valuesOf(read.filtered->volume), valuesOf(filtered->volume));
            QVERIFY(read.filtered->description == filtered->description &&
                    read.filtered->keepsUnits == filtered->keepsUnits);
            QVERIFY(read.markerRuns.at({}).settings.filtered == read.filtered);
            read.filtered = read.markerRuns.at({}).settings.filtered = filtered;
        }
        QCOMPARE(valuesOf(read.hierarchy->segments), valuesOf(expected.hierarchy->segments));
        QVERIFY(read.hierarchy->tree == expected.hierarchy->tree &&
                read.hierarchy->regionGraph == expected.hierarchy->regionGraph);
        read.hierarchy = expected.hierarchy;
        QVERIFY(read == expected);
        QVERIFY(project.image.matches({sampleScan()}));
        QCOMPARE(project.view, R"({"crosshair":[1,2,0]})");
    }

    static void saveSample(Scratch& scratch, const std::string& name, const Worksheet& sheet = sampleSheet()) {
        Progress progress;
        const Scan scan{.volume = sampleScan(), .path = scratch.path("scan.nii")};
        writeProject(scratch.path(name), {ImageReference::of(scan), sheet, R"({"crosshair":[1,2,0]})"}, progress);
    }

private slots:
    void versionOneAlwaysOpens() { compareWithSample(readProject(TARN_TEST_SOURCES "/data/version-1.tarn")); }

    void versionTwoAlwaysOpens() {
        for (const std::string name : {"version-2.tarn", "version-2-without-base.tarn"}) {
            compareWithSample(readProject(TARN_TEST_SOURCES "/data/" + name), sampleSheetOfVersionTwo());
        }
    }

    void versionThreeAlwaysOpens() {
        compareWithSample(readProject(TARN_TEST_SOURCES "/data/version-3.tarn"), sampleSheetOfVersionThree());
    }

    void versionFourAlwaysOpens() {
        compareWithSample(readProject(TARN_TEST_SOURCES "/data/version-4.tarn"), sampleSheetOfVersionFour());
    }

    void versionFourIsWritten() {
        Scratch scratch;
        saveSample(scratch, "a.tarn", sampleSheetOfVersionFour());
        QVERIFY(InputFile(scratch.path("a.tarn")).readRest().starts_with("tarn-project 4\n"));
        compareWithSample(readProject(scratch.path("a.tarn")), sampleSheetOfVersionFour());
    }

    void keepsEverythingAndMovesWithItsImage() {
        Scratch scratch;
        std::filesystem::create_directory(scratch.path("work"));
        saveSample(scratch, "work/a.tarn");
        compareWithSample(readProject(scratch.path("work/a.tarn")));
        const Scratch elsewhere;
        std::filesystem::copy(scratch.path(""), elsewhere.path(""), std::filesystem::copy_options::recursive);
        QCOMPARE(readProject(elsewhere.path("work/a.tarn")).image.path,
                 std::filesystem::weakly_canonical(elsewhere.path("scan.nii")));
    }

    void noticesAChangedImage() {
        const ImageReference reference = ImageReference::of({.volume = sampleScan(), .path = "scan.nii"});
        Volume changed = sampleScan();
        changed.writableVoxels<std::int16_t>()[17] += 1;
        QVERIFY(!reference.matches({changed}));
        QVERIFY(!reference.matches({sampleScan().placedOn({sampleScan().extent()})}));
    }

    void refusesDamageAndLaterVersions() {
        Scratch scratch;
        saveSample(scratch, "a.tarn");
        const std::string whole = scratch.readBytes("a.tarn");
        const auto cause = [&](const std::string& bytes) {
            return errorOf([&] { std::ignore = readProject(scratch.writeBytes("b.tarn", bytes)); });
        };
        for (std::size_t kept = 0; kept < whole.size(); ++kept) {
            VERIFY_CONTAINS(cause(whole.substr(0, kept)), "b.tarn: ");
        }
        std::string flipped = whole;
        flipped[whole.size() - 20] ^= 4;
        VERIFY_CONTAINS(cause(flipped), "b.tarn: ");
        VERIFY_CONTAINS(cause("tarn-project 5\n{}\n"), "version 5, which needs a newer Tarn");
    }

    void aFullDiskLeavesTheLastProjectWhole() {
        Scratch scratch;
        saveSample(scratch, "a.tarn");
        const QString message = errorOf([&] {
            const SmallDisk disk(100);
            saveSample(scratch, "a.tarn");
        });
        VERIFY_CONTAINS(message, "a.tarn: cannot be written");
        compareWithSample(readProject(scratch.path("a.tarn")));
        QCOMPARE(scratch.entries(), QStringList{"a.tarn"});
    }
};

TARN_SUITE("project_file", ProjectFileTest)

} // namespace tarn::test

#include "project_file_test.moc"
