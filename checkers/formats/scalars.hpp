// Numbers and values as people and their spreadsheets spell them.
#pragma once

#include <bhat/symbols.hpp>

#include <optional>
#include <string_view>

#include "basics/decimal.hpp"

namespace bhat::formats {

/// Without spaces, tabs and no-break spaces around it.
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// `12`, `+12`, `-12`, `12.0`, `0xC`, or with a spreadsheet's guard `'12` or `="12"`.
std::optional<Wide> parse_integer(std::string_view text);

[[noreturn]] void refuse_rounded(std::string_view field, std::string_view text);

Value integer_value(Wide integer, Symbols& symbols);

/// A JSON or EDN string. One that is just an integer is that integer, since tools quote them to keep them
/// exact.
Value text_value(std::string_view text, Symbols& symbols);

/// Nothing unless `text` is a decimal number.
std::optional<Value> number_value(std::string_view text, Symbols& symbols);

/// A CSV cell or a command's argument: a number, nil, true, false, a JSON or EDN value, or else plain text.
Value parse_value(std::string_view text, Symbols& symbols);

/// A text that may be appended to, so that `0x1` or `1.50` must stay as it is. Only a plain integer is a
/// number.
Value exact_text_value(std::string_view text, Symbols& symbols);

}  // namespace bhat::formats
