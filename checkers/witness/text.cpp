#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <array>
#include <bit>
#include <span>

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

std::string printable(std::string_view text, std::size_t most) {
  std::string shown;
  for (std::size_t at = 0; at < text.size();) {
    if (shown.size() >= most) return shown + "…";
    const auto lead = static_cast<unsigned char>(text[at]);
    const std::string_view letter = text.substr(at, std::clamp(std::countl_one(lead), 1, 4));
    const bool control = lead < ' ' || lead == 0x7F || (lead == 0xC2 && letter < "\xC2\xA0");
    const bool plain = !control && simdjson::validate_utf8(letter);
    shown += plain ? std::string(letter) : fmt::format("\\x{:02x}", lead);
    at += plain ? letter.size() : 1;
  }
  return shown;
}

std::size_t index_of_name(std::string_view text, std::span<const std::string_view> names,
                          std::string_view what) {
  const auto found = std::ranges::find(names, text);
  if (found == names.end())
    throw Error("there is no {} \"{}\"; there are: {}", what, printable(text), fmt::join(names, ", "));
  return found - names.begin();
}

std::string show_count(std::uint64_t count) {
  constexpr std::array<Unit, 5> kUnits{{{1, ""}, {1e3, " k"}, {1e6, " M"}, {1e9, " G"}, {1e12, " T"}}};
  return in_units(static_cast<double>(count), kUnits);
}

std::string show_count(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", show_count(count), noun, count == 1 ? "" : "s");
}

std::string show_seconds(double seconds) {
  constexpr std::array<Unit, 6> kUnits{
      {{1e-9, " ns"}, {1e-6, " µs"}, {1e-3, " ms"}, {1, " s"}, {60, " min"}, {3600, " h"}}};
  return in_units(seconds, kUnits);
}

}  // namespace bhat
