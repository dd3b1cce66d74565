// Numbers and tables for people.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bhat {

using Row = std::vector<std::string>;

/// One line a row. `alignment` has an `l` or an `r` for each column.
std::string tabulate(const std::vector<Row>& rows, std::string_view alignment,
                     std::string_view indent = "  ");

/// `950`, `12.3 k`, `4.56 M`.
std::string show_count(std::uint64_t count);
/// `1 read`, `12.3 k reads`.
std::string show_count(std::uint64_t count, std::string_view noun);
/// `85 ns`, `12.3 ms`, `4.56 s`, `2.5 h`.
std::string show_seconds(double seconds);

}  // namespace bhat
