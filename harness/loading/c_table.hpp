#pragma once

#include <bhat/c_subject.h>
#include <bhat/detail/abi.hpp>

#include <span>

namespace bhat::loading {

/// The subject behind a C table, at the sizes nearest to `payloads`, or to the usual ones.
/// It lasts until the next call. Throws Error if the table is not filled in.
abi::Subject adapt(const bhat_c_subject& table, std::span<const std::uint32_t> payloads);

abi::Subject adapt(const bhat_c_queue& table, std::span<const std::uint32_t> payloads);

/// The sizes that a table takes. Each is 0 unless it says.
struct TableSizes {
  std::size_t least;
  std::size_t most;
  std::size_t multiple;
};

/// `instance` for each of `payloads`, or of the usual ones. `unstated` stands in for `sizes.most`.
abi::Subject at_each_size(const char* name, const abi::Instance& instance, TableSizes sizes,
                          std::size_t unstated, std::span<const std::uint32_t> payloads);

}  // namespace bhat::loading
