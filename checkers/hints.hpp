// What a verdict on a file leaves out, and what other than its subject may have caused a violation.
#pragma once

#include <bhat/check_file.hpp>

namespace bhat {

/// Adds to the report's notes, and takes back a pass that checked nothing. It leaves `history` as it was.
void add_hints(History& history, const CheckOptions& options, FileReport& report);

/// The outcome of another reading of a history, if that can be had in a few seconds.
Outcome second_opinion(const History& history, CheckOptions options);

}  // namespace bhat
