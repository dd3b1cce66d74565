#pragma once

#include <string>

namespace bhat::loading {

/// A few indented lines from a compiler's or a linker's output: the first error, and what to change.
/// Ten payload sizes make ten copies of each error, under the instantiations that led to them.
std::string summarise_errors(const std::string& output);

}  // namespace bhat::loading
