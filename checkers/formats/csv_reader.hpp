#pragma once

#include "formats/assembler.hpp"
#include "formats/input.hpp"

namespace bhat::formats {

/// Whether one of the first lines of `text` names two or more of a history's columns.
bool has_csv_header(std::string_view text);

/// Throws Error, with `input` at the row's line.
void read_csv(Input& input, Assembler& assembler);

}  // namespace bhat::formats
