// What the shapes of a Jepsen history's values say about its kind.
#pragma once

#include "formats/events.hpp"

namespace bhat::formats {

/// Where the values are jepsen.independent's pairs of a key and a value, makes them that. Throws RecordError
/// if only some are.
void take_jepsens_keys(std::deque<Event>& events, Assembler& assembler, const ReadOptions& options);

/// A list of the likes of `[:r x 1]`, `[:w x 2]` and `[:append x 3]`.
bool is_transaction(Value value, const Symbols& symbols);
[[noreturn]] void refuse_transactions();

/// A list, a map or a set.
bool is_collection(Value value, const Symbols& symbols);

}  // namespace bhat::formats
