// Single JSON values. All but `is_json` throw Error for one that is malformed.
#pragma once

#include <bhat/symbols.hpp>

#include <optional>

namespace bhat::formats {

bool is_json(std::string_view text);

/// An object that is not a damaged value is refused, or if `opaque` is its own text.
Value json_value(std::string_view text, Symbols& symbols, bool opaque = false);

/// What is between the quotes of a string.
std::string json_string_text(std::string_view quoted);

}  // namespace bhat::formats
