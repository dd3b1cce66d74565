#include <bhat/error.hpp>
#include <bhat/queue_contract.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

namespace bhat {
namespace {

std::uint64_t parse_capacity(std::string_view digits) {
  std::uint64_t capacity = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), capacity);
  if (error != std::errc() || end != digits.end() || capacity == 0 || capacity > INT64_MAX)
    throw Error("a contract's capacity is a whole number from 1, as in capacity=8, not \"{}\"",
                printable(digits));
  return capacity;
}

}  // namespace

std::string to_text(const QueueContract& contract) {
  return fmt::format("{}{}{}{}", QueueContract::kOrderNames.at(static_cast<std::size_t>(contract.order)),
                     contract.capacity > 0 ? fmt::format(" capacity={}", contract.capacity) : "",
                     contract.may_fail_spuriously ? " may_fail_spuriously" : "",
                     contract.overwrites ? " overwrites" : "");
}

QueueContract parse_contract(std::string_view text) {
  constexpr std::array<std::string_view, 7> kWords{"fifo",     "per_producer",        "lifo",      "any",
                                                   "capacity", "may_fail_spuriously", "overwrites"};
  QueueContract contract;
  bool ordered = false;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find_first_of(" ,"));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (word.empty()) continue;
    const std::size_t which =
        index_of_name(word.starts_with("capacity=") ? "capacity" : word, kWords, "word of a contract");
    if (which < QueueContract::kOrderNames.size()) {
      if (std::exchange(ordered, true)) throw Error("a contract has only one order");
      contract.order = static_cast<QueueContract::Order>(which);
    } else if (kWords[which] == "capacity") {
      contract.capacity = parse_capacity(word.substr(std::min(word.size(), kWords[which].size() + 1)));
    } else {
      (word == "overwrites" ? contract.overwrites : contract.may_fail_spuriously) = true;
    }
  }
  return contract;
}

}  // namespace bhat
