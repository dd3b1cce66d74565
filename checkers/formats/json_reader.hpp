#pragma once

#include "formats/assembler.hpp"
#include "formats/input.hpp"

namespace bhat::formats {

/// Objects one after another, or in an array; bhat's or Jepsen's. Throws Error, with `input` at the record's
/// line.
void read_json(Input& input, Assembler& assembler);

/// Nothing unless `text` is JSON.
std::optional<Value> json_text_value(std::string_view text, Symbols& symbols);

}  // namespace bhat::formats
