#pragma once

#include "formats/input.hpp"

namespace bhat::formats {

/// The bytes of `raw`, which must outlive it, unpacked if they are gzip or zstd. Throws Error for other
/// archives, and as it is read for data that is damaged or cut short.
Source unpacked(Input& raw);

}  // namespace bhat::formats
