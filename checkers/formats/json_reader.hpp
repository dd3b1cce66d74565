#pragma once

#include <bhat/history.hpp>

#include "formats/input.hpp"

namespace bhat::formats {

/// Throws Error with the line and the cause.
History read_json_lines(Input& input);

}  // namespace bhat::formats
