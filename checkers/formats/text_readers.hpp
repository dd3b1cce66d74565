// A reader for each text format, which text_formats.cpp chooses. They throw Error, with `input` at the
// record.
#pragma once

#include "formats/assembler.hpp"
#include "formats/input.hpp"

namespace bhat::formats {

void read_csv(Input& input, Assembler& assembler);
/// Objects one after another, or in an array; bhat's or Jepsen's.
void read_json(Input& input, Assembler& assembler);
/// Jepsen's maps one after another, or in a vector or a list.
void read_edn(Input& input, Assembler& assembler);
/// Lines that end `process :type :f value`. Any other is passed over.
void read_jepsen_log(Input& input, Assembler& assembler);

/// Whether one of the first lines of `text` names two or more of a history's columns.
bool has_csv_header(std::string_view text);
/// Nothing unless `text` is JSON.
std::optional<Value> json_text_value(std::string_view text, Symbols& symbols);

}  // namespace bhat::formats
