#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bhat::loading {

using Words = std::vector<std::string>;

/// The prerequisites of the one rule that a compiler's -MD writes.
Words parse_make_rule(std::string_view text);

/// Those of a linker's --dependency-file, which has one a line and escapes nothing.
Words parse_linker_rule(std::string_view text);

/// The values of an option such as -I, whether joined to it or following it.
Words values_of(const Words& flags, std::string_view option);

}  // namespace bhat::loading
