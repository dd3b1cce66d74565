#pragma once

#include <bhat/files.hpp>
#include <bhat/history.hpp>

#include <string>

namespace bhat::formats {

std::string value_as_json(Value value, const Symbols& symbols);
std::string operation_as_json(const Operation& op, const Symbols& symbols);

/// An operation a line, by begin: as JSON Lines, or in an array.
void write_json(const History& history, bool as_array, AtomicFile& file);
void write_csv(const History& history, AtomicFile& file);

}  // namespace bhat::formats
