// Exact decimal numbers, and dates as such numbers of seconds.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace bhat {

/// Holds both signed and unsigned 64-bit numbers.
__extension__ using Wide = __int128;

/// `digits` over ten to the power of `decimals`.
struct Decimal {
  static constexpr int kMostDecimals = 18;

  Wide digits = 0;
  int decimals = 0;
};

/// Its digits if it had that many decimals, rounded down.
Wide with_decimals(const Decimal& number, int decimals);

inline bool operator<(const Decimal& a, const Decimal& b) {
  return a.decimals == b.decimals
             ? a.digits < b.digits
             : with_decimals(a, Decimal::kMostDecimals) < with_decimals(b, Decimal::kMostDecimals);
}

/// `12`, `-0.25`, `1.2e-05`, below 2^65 in size. Digits past kMostDecimals, and zeros at the end, are
/// dropped.
std::optional<Decimal> parse_decimal(std::string_view text);
std::string show_decimal(const Decimal& number);

struct Date {
  Decimal seconds;  ///< Since 1970, in UTC. One with no zone is taken to be in that.
  bool has_zone = false;
};

/// ISO 8601 or RFC 3339: `2026-12-20T18:00:00.25Z`, `2026-12-20 19:00:00,25+01:00`.
std::optional<Date> parse_date(std::string_view text);
std::string show_date(const Decimal& seconds);

}  // namespace bhat
