// Numbers and tables for people.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bhat {

using Row = std::vector<std::string>;

/// One line a row. `alignment` has an `l` or an `r` for each column.
std::string tabulate(const std::vector<Row>& rows, std::string_view alignment,
                     std::string_view indent = "  ");

/// Adds a heading and a sentence, over as many rows as keep it within a terminal.
void add_wrapped(std::vector<Row>& rows, std::string heading, std::string_view text);

/// At most `most` bytes of it, as valid UTF-8 with no control or direction character, so that it cannot steer
/// a terminal.
std::string printable(std::string_view text, std::size_t most = 40);

/// With each such character from DEL on written as in JSON: `\u202e`. All else stays.
std::string with_steering_escaped(std::string_view text);

/// As text or an attribute in HTML or XML.
std::string in_markup(std::string_view text);

/// `950`, `12.3 k`, `4.56 M`.
std::string show_count(std::uint64_t count);
/// `1 read`, `12.3 k reads`.
std::string show_count(std::uint64_t count, std::string_view noun);
/// `85 ns`, `12.3 ms`, `4.56 s`, `2.5 h`.
std::string show_seconds(double seconds);

/// `2026-12-20T18:00:00.250Z`.
std::string show_time(std::chrono::system_clock::time_point time);
/// The reverse, of any ISO 8601 time that names its zone.
std::optional<std::chrono::system_clock::time_point> parse_time(const std::string& text);

/// Letters, digits and dashes from any text, for a file's name or a link.
std::string slug(std::string_view text);

/// The place of `text` among `names`. Throws Error, with the nearest name and the others, if it is not one.
std::size_t index_of_name(std::string_view text, std::span<const std::string_view> names,
                          std::string_view what);

template <class Enum>
Enum parse_name(std::string_view text, std::span<const std::string_view> names, std::string_view what) {
  return static_cast<Enum>(index_of_name(text, names, what));
}

}  // namespace bhat
