#pragma once

#include "formats/input.hpp"

namespace bhat::formats {

/// The text of `raw` as UTF-8, with no byte-order mark, and with its lines ended by LF or CRLF. It reads
/// UTF-16 and UTF-32 of either byte order, marked or not. Other bytes pass as they are: they matter only
/// inside values. `raw` must outlive it.
Source decode_text(Input& raw);

}  // namespace bhat::formats
