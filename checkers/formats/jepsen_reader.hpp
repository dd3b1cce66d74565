// Jepsen's own two text formats. Both throw Error, with `input` at the record's line.
#pragma once

#include "formats/assembler.hpp"
#include "formats/input.hpp"

namespace bhat::formats {

/// Maps one after another, or in a vector or a list.
void read_edn(Input& input, Assembler& assembler);

/// Lines that end `process :type :f value`. Any other is passed over.
void read_jepsen_log(Input& input, Assembler& assembler);

}  // namespace bhat::formats
