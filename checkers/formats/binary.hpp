// The binary history format. docs/formats.md has the layout.
#pragma once

#include <bhat/files.hpp>
#include <bhat/history.hpp>

#include "formats/input.hpp"

namespace bhat::formats {

void write_binary(const History& history, AtomicFile& file);

/// Throws Error with the byte offset and the cause.
History read_binary(Input& input);

}  // namespace bhat::formats
