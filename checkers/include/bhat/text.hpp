// Numbers and tables for people.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bhat {

using Row = std::vector<std::string>;

/// One line a row. `alignment` has an `l` or an `r` for each column.
std::string tabulate(const std::vector<Row>& rows, std::string_view alignment,
                     std::string_view indent = "  ");

/// At most `most` bytes of it, as valid UTF-8 with no control character, so that it cannot steer a terminal.
std::string printable(std::string_view text, std::size_t most = 40);

/// `950`, `12.3 k`, `4.56 M`.
std::string show_count(std::uint64_t count);
/// `1 read`, `12.3 k reads`.
std::string show_count(std::uint64_t count, std::string_view noun);
/// `85 ns`, `12.3 ms`, `4.56 s`, `2.5 h`.
std::string show_seconds(double seconds);

/// The place of `text` among `names`. Throws Error, with the names that there are, if it is not one.
std::size_t index_of_name(std::string_view text, std::span<const std::string_view> names,
                          std::string_view what);

template <class Enum>
Enum parse_name(std::string_view text, std::span<const std::string_view> names, std::string_view what) {
  return static_cast<Enum>(index_of_name(text, names, what));
}

}  // namespace bhat
