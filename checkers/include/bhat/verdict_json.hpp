#pragma once

#include <bhat/verdict.hpp>

#include <nlohmann/json_fwd.hpp>

namespace bhat {

using Json = nlohmann::ordered_json;

/// `verdict`, then `kind` and `witness` or `reason`: results/schemas/verdict.schema.json.
Json to_json(const Verdict& verdict);

/// Indented, with a final newline. Bytes that are not UTF-8 become U+FFFD.
std::string to_text(const Json& json);

}  // namespace bhat
