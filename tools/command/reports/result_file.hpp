#pragma once

#include "command/reports/archive.hpp"

namespace bhat::reports {

/// The results in a file of `bhat run`, a campaign or `bhat bench`. None if it is another of bhat's files;
/// nor if it is a campaign's evidence, unless it was `asked_for`. Throws Error, with the cause, if it is
/// damaged.
std::vector<Night> read_result_file(const std::filesystem::path& file, bool asked_for);

}  // namespace bhat::reports
