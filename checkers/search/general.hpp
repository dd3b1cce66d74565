// The search as a checker, for each kind of model, and what those have in common. All throw OutOfTime.
#pragma once

#include <bhat/verdict.hpp>

#include "search/search.hpp"

namespace bhat::search {

/// Reads, writes and cas.
Verdict check_register(const History& history, const Deadline& deadline);
/// Gets, puts and appends on one key.
Verdict check_kv(const History& history, const Deadline& deadline);
Verdict check_mutex(const History& history, const Deadline& deadline);
Verdict check_multi_register(const History& history, const Deadline& deadline);
Verdict check_model(const History& history, const Model& model, const Deadline& deadline);
/// The same of some of its operations, all on one object.
Verdict check_operations(const History& history, std::span<const Operation> ops, const Model& model,
                         const Deadline& deadline);

}  // namespace bhat::search
