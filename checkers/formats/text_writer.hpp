#pragma once

#include <bhat/files.hpp>
#include <bhat/model.hpp>

#include <string>

namespace bhat::formats {

std::string value_as_json(Value value, const Symbols& symbols);
std::string operation_as_json(const Operation& op, const Symbols& symbols, BuiltinModel model);

/// An operation a line, by begin: as JSON Lines, or in an array.
void write_json(const History& history, bool as_array, AtomicFile& file);
void write_csv(const History& history, AtomicFile& file);
std::string action_as_json(Action action, const Symbols& symbols);
/// False for an enqueue or a push that was refused, which a history holds as one of nil.
Value written_result(const Call& call, BuiltinModel model);

}  // namespace bhat::formats
