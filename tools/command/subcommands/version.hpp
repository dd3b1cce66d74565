#pragma once

namespace bhat::cli {

/// Such as "0.1.0 (commit 0123456789ab)".
const char* version();

}  // namespace bhat::cli
