#pragma once

#include <bhat/c_subject.h>
#include <bhat/detail/abi.hpp>

#include <span>

namespace bhat::loading {

/// The subject behind a C table, at the sizes nearest to `payloads`, or to the usual ones.
/// It lasts until the next call. Throws Error if the table is not filled in.
abi::Subject adapt(const bhat_c_subject& table, std::span<const std::uint32_t> payloads);

}  // namespace bhat::loading
