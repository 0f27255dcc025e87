#include "core/document/object_edits.hpp"

#include "core/document/document.hpp"
#include "core/document/paint_over.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class ObjectEditsTest : public Suite {
    Q_OBJECT

    static LabelMap row(const Labels& labels) { return toLabelMap(rowOf(labels)); }

    static Annotation imported(const Labels& labels) {
        Annotation annotation = Document(Scan{.volume = rowOf(labels)}).annotation();
        annotation.setLabels(row(labels));
        return annotation;
    }

    /// What a run that finds nothing new leaves of them.
    static Labels afterARun(Annotation annotation) {
        annotation.adoptResult(annotation.settings.existing->labels, annotation.sourceNow(LabelSource::Kind::Exact));
        return dense(annotation.labels);
    }

private slots:
    void anotherValueKeepsTheNameAndTheMarkers() {
        Annotation a = imported({1, 1, 2, 0});
        a.table.setStyle(1, {"Liver", {1, 2, 3}});
        a.markers = row({1, 0, 0, 255});
        renumberObject(a, 1, 70'000);
        QCOMPARE(dense(a.labels), (Labels{70'000, 70'000, 2, 0}));
        QCOMPARE(dense(a.markers), (Labels{70'000, 0, 0, 255}));
        QVERIFY(a.table.style(70'000) == (LabelStyle{"Liver", {1, 2, 3}}) && !a.table.objects().contains(1));
        QCOMPARE(afterARun(a), dense(a.labels));
    }

    void theOutMarkerMakesWayForAValue() {
        Annotation a = imported({1, 0});
        a.markers = row({0, 255});
        renumberObject(a, 1, 255);
        QCOMPARE(dense(a.labels), (Labels{255, 0}));
        QVERIFY(a.table.background() != 255);
        QCOMPARE(dense(a.markers), (Labels{0, a.table.background()}));
    }

    void aValueThatIsTakenIsRefused() {
        Annotation a = imported({1, 2});
        const Annotation before = a;
        VERIFY_CONTAINS(errorOf([&] { renumberObject(a, 1, 2); }), "label 2 is taken by Object 2");
        VERIFY_CONTAINS(errorOf([&] { renumberObject(a, 1, 0); }), "the background");
        QVERIFY(a == before);
    }

    void mergingKeepsHandEditsOfBoth() {
        Annotation a = imported({1, 1, 2, 2, 0, 3});
        a.eraseByHand(row({1, 0, 0, 0, 0, 0}), 1);
        a.addByHand(row({0, 0, 0, 0, 1, 0}), 2);
        mergeObjects(a, 2, 1);
        QCOMPARE(dense(a.labels), (Labels{0, 1, 1, 1, 1, 3}));
        QVERIFY(!a.table.objects().contains(2) && !a.labelsAreOutdated());
        QCOMPARE(afterARun(a), dense(a.labels));
    }

    void theLargestPieceKeepsTheObject() {
        Annotation a = imported({1, 0, 1, 1, 1, 2, 1, 1});
        QCOMPARE(splitObject(a, 1), 3U);
        QCOMPARE(dense(a.labels), (Labels{4, 0, 1, 1, 1, 2, 3, 3}));
        QCOMPARE(a.table.style(3).name, "Object 1 2");
        QCOMPARE(afterARun(a), dense(a.labels));
        const Annotation before = a;
        QVERIFY(splitObject(a, 2) == 1 && a == before);
    }

    void tooManyPiecesAreRefused() {
        Annotation a = imported(dense(makeLabels({2 * kMostPieces + 1, 1, 1}, [](Index3 v) { return 1 - v[0] % 2; })));
        VERIFY_CONTAINS(errorOf([&] { splitObject(a, 1); }), "1,001 pieces");
    }

    void addedLabelsTakeNothingFromThoseThatAreThere() {
        Annotation a = imported({1, 1, 0, 0, 0});
        const AddedLabels added = addLabels(a, row({0, 1, 1, 2, 0}), {{1, {"Tumour", {9, 9, 9}}}});
        QCOMPARE(dense(a.labels), (Labels{1, 1, 3, 2, 0}));
        QVERIFY(added.renumbered == 1 && added.leftOut == 1);
        QVERIFY(a.table.style(3).name == "Tumour" && a.table.style(1).name == "Object 1");
        QCOMPARE(afterARun(a), dense(a.labels));
    }

    void whatWasErasedStaysWithWhoeverHasItNow() {
        Annotation a = imported({1, 1, 2, 2});
        a.addByHand(row({0, 0, 0, 1}), 1);
        a.eraseByHand(row({0, 1, 0, 1}), 1);
        QCOMPARE(afterARun(a), (Labels{1, 0, 2, 0}));
        addLabels(a, row({0, 3, 0, 0}), {});
        QCOMPARE(afterARun(a), (Labels{1, 3, 2, 0}));
    }

    void paintOverAllowsWhatItNamesAndThePaintersOwn() {
        const auto allowed = [](const PaintOver& choice) {
            return dense(
                choice.allowed(row({1, 1, 1, 1, 0}), 1, row({0, 1, 2, 3, 0}), rowOf<float>({5, 0, NAN, 7, 6})));
        };
        QCOMPARE(allowed({}), (Labels{1, 1, 1, 1, 0}));
        QCOMPARE(allowed({.kind = PaintOver::Kind::Unlabelled}), (Labels{1, 1, 0, 0, 0}));
        QCOMPARE(allowed({.kind = PaintOver::Kind::Object, .object = 2}), (Labels{0, 1, 1, 0, 0}));
        QCOMPARE(allowed({.kind = PaintOver::Kind::Range, .range = {6, 7}}), (Labels{0, 1, 0, 1, 0}));
    }
};

TARN_SUITE("object_edits", ObjectEditsTest)

} // namespace tarn::test

#include "object_edits_test.moc"
