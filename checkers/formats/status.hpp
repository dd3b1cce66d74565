#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace bhat::formats {

/// How an operation went. Where several fields say, the greatest counts.
enum class Status : std::uint8_t {
  succeeded,
  refused,  ///< It returned false: the queue was full or empty, or the cas saw another value.
  failed,   ///< It did not happen.
  unknown,  ///< It timed out, and may yet happen.
};

/// `ok`, `full`, `failed`, `timed-out` and their like.
std::optional<Status> status_named(std::string_view word);

/// The few words that are not likely to mean anything else, wherever they stand.
bool is_surely_a_failure(std::string_view word);

}  // namespace bhat::formats
