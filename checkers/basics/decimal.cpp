#include "basics/decimal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <ctime>
#include <utility>

namespace bhat {
namespace {

Wide power_of_ten(int exponent) {
  Wide power = 1;
  while (exponent-- > 0) power *= 10;
  return power;
}

// Takes pieces off the front of a text.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  /// The character, if it is one of those; otherwise 0.
  char one_of(std::string_view characters) {
    if (rest_.empty() || characters.find(rest_[0]) == std::string_view::npos) return 0;
    return take(1)[0];
  }

  std::string_view digits(std::size_t most = SIZE_MAX) {
    const auto* const end = std::ranges::find_if(rest_, [](char c) { return c < '0' || c > '9'; });
    return take(std::min<std::size_t>(most, end - rest_.begin()));
  }

  /// Of exactly that many digits, or else -1.
  int number(std::size_t width) {
    const std::string_view text = digits(width);
    int number = -1;
    if (text.size() == width) std::from_chars(text.data(), text.data() + width, number);
    return number;
  }

  bool word(std::string_view expected) {
    return rest_.starts_with(expected) && !take(expected.size()).empty();
  }

 private:
  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

Decimal with_fraction(Wide whole, std::string_view fraction) {
  fraction = fraction.substr(0, Decimal::kMostDecimals);
  while (fraction.ends_with('0')) fraction.remove_suffix(1);
  for (const char digit : fraction) whole = whole * 10 + (digit - '0');
  return {whole, static_cast<int>(fraction.size())};
}

// In seconds east of Greenwich.
std::optional<int> zone_of(Scanner& in) {
  in.one_of(" ");
  if (in.one_of("Zz") != 0 || in.word("UTC")) return 0;
  const char sign = in.one_of("+-");
  const int hours = in.number(2);
  const int minutes = in.one_of(":") != 0 || !in.done() ? in.number(2) : 0;
  if (sign == 0 || hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return std::nullopt;
  return (sign == '-' ? -60 : 60) * (60 * hours + minutes);
}

}  // namespace

Wide with_decimals(const Decimal& number, int decimals) {
  if (decimals >= number.decimals) return number.digits * power_of_ten(decimals - number.decimals);
  const Wide unit = power_of_ten(number.decimals - decimals);
  return number.digits / unit - (number.digits % unit < 0 ? 1 : 0);
}

std::optional<Decimal> parse_decimal(std::string_view text) {
  Scanner in(text);
  const bool negative = in.one_of("+-") == '-';
  std::string digits(in.digits());
  auto point = std::ssize(digits);
  if (in.one_of(".") != 0) digits += in.digits();
  if (digits.empty()) return std::nullopt;
  if (in.one_of("eE") != 0) {
    const int sign = in.one_of("+-") == '-' ? -1 : 1;
    const std::string exponent(in.digits(3));
    if (exponent.empty()) return std::nullopt;
    point += sign * std::stoi(exponent);
  }
  if (!in.done()) return std::nullopt;
  if (point < 0) digits.insert(0, -std::exchange(point, 0), '0');
  digits.resize(std::max<std::size_t>(digits.size(), point), '0');

  Wide whole = 0;
  for (const char digit : std::string_view(digits).substr(0, point)) {
    whole = whole * 10 + (digit - '0');
    if (whole >= Wide{1} << 65) return std::nullopt;
  }
  const Decimal number = with_fraction(whole, std::string_view(digits).substr(point));
  return Decimal{negative ? -number.digits : number.digits, number.decimals};
}

std::string show_decimal(const Decimal& number) {
  if (number.decimals == 0) return fmt::to_string(number.digits);
  const Wide size = number.digits < 0 ? -number.digits : number.digits;
  const Wide unit = power_of_ten(number.decimals);
  return fmt::format("{}{}.{:0{}}", number.digits < 0 ? "-" : "", size / unit, size % unit, number.decimals);
}

std::optional<Date> parse_date(std::string_view text) {
  Scanner in(text);
  const auto after = [&](std::string_view mark) { return in.one_of(mark) != 0 ? in.number(2) : -1; };
  const int year = in.number(4);
  const int month = after("-");
  const int day = after("-");
  const int hour = after("Tt ");
  const int minute = after(":");
  const int second = after(":");
  const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month),
                                         std::chrono::day(day)};
  if (std::min({year, hour, minute, second}) < 0 || !date.ok() || hour > 23 || minute > 59 || second > 60)
    return std::nullopt;
  const std::string_view fraction = in.one_of(".,") != 0 ? in.digits() : "";
  const bool has_zone = !in.done();
  const std::optional<int> zone = has_zone ? zone_of(in) : 0;
  if (!zone || !in.done()) return std::nullopt;
  const Wide days = std::chrono::sys_days(date).time_since_epoch().count();
  return Date{with_fraction(((days * 24 + hour) * 60 + minute) * 60 + second - *zone, fraction), has_zone};
}

std::string show_date(const Decimal& seconds) {
  const auto whole = static_cast<std::time_t>(with_decimals(seconds, 0));
  std::tm parts{};
  if (gmtime_r(&whole, &parts) == nullptr) return show_decimal(seconds);
  const Decimal fraction{seconds.digits - with_decimals({whole}, seconds.decimals), seconds.decimals};
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}Z", Wide{parts.tm_year} + 1900, parts.tm_mon + 1,
                     parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec,
                     show_decimal(fraction).substr(1));
}

}  // namespace bhat
