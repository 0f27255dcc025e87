#include "core/io/files/text_table.hpp"
#include "core/io/object_files.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class LabelTablesTest : public Suite {
    Q_OBJECT

private slots:
    void everyFormatKeepsNamesAsText() {
        const LabelStyles styles{{1, {"Leber, größer; 2", {255, 0, 7}}},
                                 {2, {"=SUM(A1) <b>", {1, 1, 1}}},
                                 {7, {"1", {1, 1, 0}}},
                                 {300, {"# no comment", {9, 8, 7}}}};
        Scratch scratch;
        for (const std::string& extension : labelTableExtensions()) {
            writeLabelTable(scratch.path("table" + extension), styles);
            QVERIFY2(readLabelTable(scratch.path("table" + extension)) == styles, extension.c_str());
            writeLabelTable(scratch.path("table" + extension), {{1, {"a\"\n2 9 9 9 1 1 1 \"b", {}}}});
            QCOMPARE(readLabelTable(scratch.path("table" + extension)).size(), 1U);
        }
        QCOMPARE(QString::fromStdString(scratch.readBytes("table.txt")).section('\n', 1, 1),
                 "# ITK-SnAP Label Description File");
    }

    void readsWhatEditorsAndSpreadsheetsSave() {
        const LabelStyles expected{{3, {"left kidney é", {10, 20, 30}}}};
        for (const char* const bytes :
             {"\ufeff# x\r\n    0  0 0 0  0 0 0 \"Clear Label\"\r\n    3  10 20 30  0.5 1 1    \"left kidney é\"\r\n",
              "3\t10\t20\t30\t0,5\t1\t1\tleft kidney \xe9\t\t\r\n",
              "# x;;;\n3;10;20;30;0,5;1;1;\"\"\"left kidney é\"\"\"\n;;;\n",
              "\"3 10 20 30 1 1 1 \"\"left kidney é\"\"\"\r\n", "# Color table\n3 left_kidney_é 10 20 30 255\n",
              "LabelValue;Name;Color_R;Color_G;Color_B;Color_A\r\n3;left kidney é;10,0;20;30;255\r\n"}) {
            QVERIFY2(parseLabelTable(decodeText(bytes)) == expected, bytes);
        }
        VERIFY_CONTAINS(errorOf([] { std::ignore = parseLabelTable("# x\n1 a 300 0 0 255"); }), "line 2");
        VERIFY_CONTAINS(errorOf([] { std::ignore = parseLabelTable("1 a 3 0 0 255\n1 b 3 0 0 255"); }),
                        "label 1 twice");
        VERIFY_CONTAINS(
            errorOf([] { std::ignore = parseLabelTable("LabelValue,Name,Color_R,Color_G,Color_B\n#REF!,a,1,2,3"); }),
            "line 2 has \"#REF!\"");
        VERIFY_CONTAINS(errorOf([] { std::ignore = decodeText("Zo\xeb and gro\xc3\x9f"); }), "mixes UTF-8");
    }
};

TARN_SUITE("label_tables", LabelTablesTest)

} // namespace tarn::test

#include "label_tables_test.moc"
