// From a fault in a numbered history to a witness in the original's values.
#pragma once

#include <bhat/verdict.hpp>

#include "linear/conflict.hpp"
#include "linear/numbering.hpp"

namespace bhat::linear {

std::string conflict_sentence(Kind kind, const Operation& earlier, const Operation& later,
                              const Symbols& symbols);

/// `read` comes from `history`, and returned a value that nobody wrote.
Violation explain_unwritten(const History& history, const Operation& read);
/// The same, with b̂.
Violation explain_unwritten(const History& history, const Numbered& numbered, const Operation& read);

/// `conflict` comes from `numbered`.
Violation explain_conflict(const History& history, const Numbered& numbered, Kind kind,
                           const Conflict& conflict);

}  // namespace bhat::linear
