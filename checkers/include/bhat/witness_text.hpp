#pragma once

#include <bhat/verdict.hpp>

#include <string>

namespace bhat {

/// The sentence, a timeline with a row for each operation, and b̂: indented lines for a terminal.
std::string draw(const Witness& witness);

/// The witness between blank lines, or why the verdict is inconclusive. Empty if it holds.
std::string draw(const Verdict& verdict);

/// `holds`, `inconclusive`, `violated (torn)`.
std::string headline(const Verdict& verdict);

}  // namespace bhat
