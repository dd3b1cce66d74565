// Results for people.
#pragma once

#include <bhat/text.hpp>
#include <bhat/torture.hpp>

namespace bhat {

/// `laps of 128, 64-byte payload, 1 reader, CPUs 0,1`
std::string describe(const Setting& setting);

/// The witness or the reason, then a table: the failing setting, or else what was covered; then `more`.
std::string describe(const RunResult& result, const std::vector<Row>& more = {});

}  // namespace bhat
