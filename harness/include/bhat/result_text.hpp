// Results for people.
#pragma once

#include <bhat/text.hpp>
#include <bhat/torture.hpp>

namespace bhat {

/// The witness or the reason, then a table: the failing setting, or else what was covered; then `more`.
std::string describe(const RunResult& result, const std::vector<Row>& more = {});

/// The witness of a violation, and the lines or the schedule that show it.
std::string describe_violation(const RunResult& result);

/// Which side was seen to wait for the other.
std::string describe_waiting(const RunResult& result);

/// What a run with no violation leaves open, a phrase for each.
std::vector<std::string> blind_spots(const RunResult& result);

/// A row for each, in a column for its thread. `threads` have a column even if they take no step.
std::string draw(const std::vector<Step>& steps, std::vector<std::string> threads = {});

/// `each of 16 wrote and read`, `of 0-15, 0-3 wrote and 4 read`
std::string describe_roles(const std::set<int>& writers, const std::set<int>& readers,
                           const std::set<int>& all);

}  // namespace bhat
