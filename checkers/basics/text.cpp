#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <simdjson.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <span>
#include <utility>

#include "basics/decimal.hpp"

namespace bhat {
namespace {

// UTF-8 continuation bytes and colour sequences take no column.
std::size_t columns(std::string_view text) {
  std::size_t count = 0;
  bool in_escape = false;
  for (const char c : text) {
    if (c == '\x1b') in_escape = true;
    if (!in_escape && (c & 0xC0) != 0x80) ++count;
    if (c == 'm') in_escape = false;
  }
  return count;
}

// The code of the character that `text` starts with, if it is beyond ASCII and steers the text around it or
// cannot be seen. Otherwise 0.
char32_t steering_character(std::string_view text) {
  const auto byte = [&](std::size_t at) -> char32_t {
    return at < text.size() ? static_cast<unsigned char>(text[at]) : 0;
  };
  if (byte(0) < 0xC2 || byte(0) > 0xEF || (byte(1) & 0xC0) != 0x80) return 0;
  if (byte(0) >= 0xE0 && (byte(2) & 0xC0) != 0x80) return 0;
  const char32_t code = byte(0) < 0xE0 ? (byte(0) & 0x1F) << 6 | (byte(1) & 0x3F)
                                       : (byte(0) & 0xF) << 12 | (byte(1) & 0x3F) << 6 | (byte(2) & 0x3F);
  constexpr std::array<std::pair<char32_t, char32_t>, 8> kRanges{{{0x80, 0x9F},
                                                                  {0x61C, 0x61C},
                                                                  {0x200B, 0x200B},
                                                                  {0x200E, 0x200F},
                                                                  {0x2028, 0x202E},
                                                                  {0x2060, 0x206F},
                                                                  {0xFEFF, 0xFEFF},
                                                                  {0xFFFE, 0xFFFF}}};
  return std::ranges::any_of(kRanges, [&](auto range) { return code >= range.first && code <= range.second; })
             ? code
             : 0;
}

struct Unit {
  double size;
  std::string_view name;
};

// Three digits, in the largest unit that leaves one before the point.
std::string in_units(double amount, std::span<const Unit> units) {
  const auto fits = [&](const Unit& unit) { return amount >= 0.9995 * unit.size; };
  const Unit& unit = *std::find_if(units.rbegin(), units.rend() - 1, fits);
  const double scaled = amount / unit.size;
  return scaled < 999.5 ? fmt::format("{:.3g}{}", scaled, unit.name)
                        : fmt::format("{:.0f}{}", scaled, unit.name);
}

// Levenshtein's, with case ignored.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const bool differ = std::tolower(letter) != std::tolower(static_cast<unsigned char>(b[j - 1]));
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (differ ? 1 : 0)}));
    }
  }
  return row.back();
}

}  // namespace

std::string tabulate(const std::vector<Row>& rows, std::string_view alignment, std::string_view indent) {
  std::vector<std::size_t> widths(alignment.size());
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths.at(i) = std::max(widths.at(i), columns(row[i]));
  }
  std::string text;
  for (const Row& row : rows) {
    std::string line(indent);
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - columns(row[i]), ' ');
      line += (alignment[i] == 'r' ? padding + row[i] : row[i] + padding) + "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

void add_wrapped(std::vector<Row>& rows, std::string heading, std::string_view text) {
  constexpr std::size_t kWidth = 90;
  while (!text.empty()) {
    const std::size_t end =
        text.size() > kWidth ? std::min(text.rfind(' ', kWidth), text.size()) : text.size();
    rows.push_back({std::exchange(heading, ""), std::string(text.substr(0, end))});
    text.remove_prefix(std::min(end + 1, text.size()));
  }
}

std::string with_steering_escaped(std::string_view text) {
  std::string escaped;
  escaped.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char32_t code = text[at] == '\x7f' ? 0x7F : steering_character(text.substr(at));
    if (code == 0) {
      escaped += text[at];
    } else {
      escaped += fmt::format("\\u{:04x}", std::uint32_t{code});
      at += code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
    }
  }
  return escaped;
}

std::string printable(std::string_view text, std::size_t most) {
  std::string shown;
  for (std::size_t at = 0; at < text.size();) {
    if (shown.size() >= most) return shown + "…";
    const auto lead = static_cast<unsigned char>(text[at]);
    const std::string_view letter = text.substr(at, std::clamp(std::countl_one(lead), 1, 4));
    const bool plain = lead >= ' ' && lead != 0x7F && simdjson::validate_utf8(letter);
    shown += plain ? with_steering_escaped(letter) : fmt::format("\\x{:02x}", lead);
    at += plain ? letter.size() : 1;
  }
  return shown;
}

std::string in_markup(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    escaped += c == '<' || c == '>' || c == '&' || c == '"' || c == '\'' ? fmt::format("&#{};", int{c})
                                                                         : std::string(1, c);
  }
  return escaped;
}

std::size_t index_of_name(std::string_view text, std::span<const std::string_view> names,
                          std::string_view what) {
  const auto found = std::ranges::find(names, text);
  if (found != names.end()) return found - names.begin();
  const std::string_view nearest = std::ranges::min(
      names, {}, [&](std::string_view name) { return edit_distance(text.substr(0, 64), name); });
  throw Error(R"(there is no {} "{}"; did you mean "{}"? There are: {})", what, printable(text), nearest,
              fmt::join(names, ", "));
}

std::string show_time(std::chrono::system_clock::time_point time) {
  return show_date({time.time_since_epoch() / std::chrono::milliseconds(1), 3});
}

std::optional<std::chrono::system_clock::time_point> parse_time(const std::string& text) {
  constexpr Wide kYear2201 = 7'289'654'400'000;
  const std::optional<Date> date = parse_date(text);
  const Wide millis = date && date->has_zone ? with_decimals(date->seconds, 3) : -1;
  if (millis < 0 || millis >= kYear2201) return std::nullopt;
  return std::chrono::system_clock::time_point(std::chrono::milliseconds(static_cast<std::int64_t>(millis)));
}

std::string slug(std::string_view text) {
  std::string name(text.substr(0, 64));
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
  return name.empty() || name[0] == '-' ? "_" + name : name;
}

std::string show_count(std::uint64_t count) {
  constexpr std::array<Unit, 5> kUnits{{{1, ""}, {1e3, " k"}, {1e6, " M"}, {1e9, " G"}, {1e12, " T"}}};
  return in_units(static_cast<double>(count), kUnits);
}

std::string show_count(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", show_count(count), noun, count == 1 ? "" : "s");
}

std::string show_seconds(double seconds) {
  if (seconds == 0) return "0 s";
  constexpr std::array<Unit, 6> kUnits{
      {{1e-9, " ns"}, {1e-6, " µs"}, {1e-3, " ms"}, {1, " s"}, {60, " min"}, {3600, " h"}}};
  return in_units(seconds, kUnits);
}

}  // namespace bhat
