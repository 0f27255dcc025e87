#include "core/methods/marker_method.hpp"
#include "core/methods/operator.hpp"
#include "core/methods/tree_parameters.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

#include <set>

namespace tarn::test {

class MethodsTest : public Suite {
    Q_OBJECT

private slots:
    void theNamedMethodsKeepTheirPlaces() {
        for (std::size_t i = 0; i < kMethodNames.size(); ++i) {
            QCOMPARE(nameOf(static_cast<SegmentationMethod>(i)), kMethodNames[i]);
            QCOMPARE(methodNamed(kMethodNames[i]), static_cast<SegmentationMethod>(i));
        }
        QVERIFY(!methodNamed("other"));
    }

    void theDescribedDefaultsAreThoseOfTheSettings() {
        SegmentationSettings settings{
            .smoothingMillimetres = 3, .weighBySpacing = true, .takeGradient = true, .imposeMarkers = false};
        assign(settings, Values().withDefaults(markerParameters()));
        QVERIFY(settings == SegmentationSettings());
    }

    void aNewParameterNeedsNoField() {
        const Parameters added{{.id = "reach", .byDefault = 2, .projectKey = "reach"}};
        SegmentationSettings settings;
        Values values;
        values.set("reach", 5.0);
        assign(settings, values, added);
        QCOMPARE(valuesOf(settings).get("reach"), 5);
        assign(settings, Values().withDefaults(added), added);
        QVERIFY(settings == SegmentationSettings());
    }

    void anOptionMeansOneThingInItsCommand() {
        std::map<std::string, std::set<std::pair<std::string, Parameter::Type>>> meanings;
        const auto note = [&](const std::string& command, const Parameters& parameters) {
            for (const Parameter& parameter : parameters) {
                if (!parameter.option.name.empty()) {
                    meanings[command + parameter.option.name].emplace(parameter.id, parameter.type);
                }
            }
        };
        std::ranges::for_each(operators(), [&](const Operator& each) { note("filter ", each.parameters); });
        std::ranges::for_each(markerMethods(), [&](const MarkerMethod& each) { note("segment ", each.parameters); });
        QVERIFY(meanings.size() > 15);
        for (const auto& [option, kinds] : meanings) {
            QVERIFY2(kinds.size() == 1, option.c_str());
        }
    }

    void aChoicePicksTheVariant() {
        const auto all = operators();
        const Operator& distance = *std::ranges::find(all, "distance", &Operator::id);
        Values values;
        for (const auto& [metric, name] : {std::pair(0.0, "distance"), {1.0, "distance"}, {2.0, "chamfer"}}) {
            values.set("metric", metric);
            QCOMPARE(distance.variantFor(values).name, name);
        }
    }

    void givenThresholdsOverruleThoseOfTheSource() {
        Values values = Values().withDefaults(hierarchyParameters());
        values.set("low", 0.05);
        const auto options = hierarchyOptionsOf(withHierarchyDefaults(values, AffinitySource::Intensity));
        QCOMPARE(options.low, 0.05);
        QCOMPARE(options.high, HierarchyOptions::suitedTo(AffinitySource::Intensity).high);
    }
};

TARN_SUITE("methods", MethodsTest)

} // namespace tarn::test

#include "methods_test.moc"
