#pragma once

namespace bhat::supervision {

/// Gives the calling thread its thread_local variables of each loaded library. Otherwise the subject's first
/// use of one would allocate them, which its own program need not do; and with `-mtls-dialect=gnu2`, a glibc
/// that has its bug 31372 then overwrites vector registers.
void allocate_thread_locals();

}  // namespace bhat::supervision
