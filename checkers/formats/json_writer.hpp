#pragma once

#include <bhat/files.hpp>
#include <bhat/history.hpp>

#include <string>

namespace bhat::formats {

std::string value_as_json(Value value, const Symbols& symbols);
std::string operation_as_json(const Operation& op, const Symbols& symbols);

void write_json_lines(const History& history, AtomicFile& file);

}  // namespace bhat::formats
