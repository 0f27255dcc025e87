#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/measure/agreement.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class CompareCommand : public Command {
public:
    void declare(Arguments& arguments) override {
        arguments.path("LABELS", labels_, "A label volume");
        arguments.path("REFERENCE", reference_, "The labels taken as true");
    }

    void execute(Run& run) override {
        const LabelFile truth = run.readLabels(reference_);
        const LabelMap& reference = truth.labels;
        const LabelMap labels = run.readLabels(labels_, truth.grid).labels;
        if (reference.empty()) {
            run.warn("The reference has no labels, so only Dice means anything.");
        }

        run.startComputing();
        const Agreement agreement = compareLabels(labels, reference);
        std::vector<std::pair<const std::string, Json>> dice;
        for (const auto& [label, score] : agreement.dice) {
            dice.emplace_back(std::to_string(label), score);
            run.answer("Dice of label " + std::to_string(label) + ": " + fixedText(score, 4));
        }
        const double variation = agreement.splitBits + agreement.mergeBits;
        run["dice"] = Json::object_t(dice.begin(), dice.end());
        run["variation_of_information"] = variation;
        run["variation_of_information_split"] = agreement.splitBits;
        run["variation_of_information_merge"] = agreement.mergeBits;
        run["adapted_rand_error"] = agreement.adaptedRandError;
        run.answer("Variation of information: " + fixedText(variation, 4) + " bits (splits " +
                   fixedText(agreement.splitBits, 4) + ", merges " + fixedText(agreement.mergeBits, 4) + ")");
        run.answer("Adapted Rand error: " + fixedText(agreement.adaptedRandError, 4));
    }

private:
    std::filesystem::path labels_;
    std::filesystem::path reference_;
};

} // namespace

constexpr CommandEntry kCompareCommand{"compare", "Score labels against a reference", makeCommand<CompareCommand>};

} // namespace tarn::cli
