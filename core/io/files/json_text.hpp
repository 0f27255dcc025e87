#pragma once

#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <nlohmann/json.hpp>

#include <utility>

namespace tarn {

/// nlohmann::json would wrap or truncate a number that does not fit.
template <class Whole>
Whole wholeOf(const nlohmann::json& value) {
    if (!value.is_number_unsigned() || !std::in_range<Whole>(value.get<std::uint64_t>())) {
        throw nlohmann::json::out_of_range::create(406, "a number is out of range", &value);
    }
    return value.get<Whole>();
}

/// Returns `use(the parsed text)`. If the text is no JSON, or not what `use` expects, throws an Error that starts with
/// `damage`.
template <class Use>
auto withJson(std::string_view text, const std::string& damage, const Use& use) {
    try {
        const auto limitDepth = [&](int depth, nlohmann::json::parse_event_t, const nlohmann::json&) {
            if (depth >= 32) {
                throw Error(damage + ": its description is nested too deeply");
            }
            return true;
        };
        return use(nlohmann::json::parse(text, limitDepth));
    } catch (const nlohmann::json::exception& error) {
        throw Error(damage + ": " + singleLine(error.what()));
    }
}

} // namespace tarn
