#include "explore/kinds/subject_kind.hpp"

#include <bhat/detail/payload.hpp>
#include <bhat/error.hpp>

#include <fmt/format.h>

namespace bhat::exploration {

std::unique_ptr<SubjectKind> kind_of(const abi::Subject& subject) {
  if (subject.object != nullptr) return object_kind(subject);
  for (const abi::Instance& instance : instances_of(subject)) {
    if (instance.payload > kMostExploredPayload)
      throw Error("exploration takes payloads of up to {} bytes", kMostExploredPayload);
  }
  return subject.instances[0].push_once != nullptr ? queue_kind(subject) : acm_kind(subject);
}

std::set<int> shorter_than(int length) {
  return length > 1 ? std::set{1, length / 2, length - 1} : std::set<int>{};
}

Script script_of(std::uint32_t payload, int writers, int writes, int readers, int reads) {
  Script script{payload, 0, std::vector(writers, writes), writers};
  script.lengths.insert(script.lengths.end(), readers, reads);
  return script;
}

ScriptSet with_a_thread_or_a_call_less(const Script& script) {
  ScriptSet smaller;
  if (std::ssize(script.lengths) - script.writers > 1) smaller.emplace_back(script).lengths.pop_back();
  if (script.writers > 1) {
    Script& fewer = smaller.emplace_back(script);
    fewer.lengths.erase(fewer.lengths.begin() + --fewer.writers);
  }
  for (std::size_t thread = 0; thread < script.lengths.size(); ++thread) {
    for (const int length : shorter_than(script.lengths[thread]))
      smaller.emplace_back(script).lengths[thread] = length;
  }
  return smaller;
}

std::string describe_sides(const Script& script, const std::array<std::string_view, 6>& words) {
  const auto side = [&](std::span<const int> lengths, std::size_t word) {
    const int most = std::ranges::max(lengths);
    const std::string calls =
        fmt::format("{} {}", show_count(most), words.at(most == 1 ? word + 1 : word + 2));
    return lengths.size() > 1 ? fmt::format("{} {}s × {}", lengths.size(), words.at(word), calls) : calls;
  };
  return side(std::span(script.lengths).first(script.writers), 0) + ", " +
         side(std::span(script.lengths).subspan(script.writers), 3);
}

std::string name_by_side(int thread, int threads, int writers, std::string_view writer,
                         std::string_view reader) {
  const std::string_view role = thread < writers ? writer : reader;
  return (thread < writers ? writers : threads - writers) == 1 ? std::string(role)
                                                               : fmt::format("{} {}", role, thread);
}

std::string name_of_value(std::uint64_t bytes, std::size_t size, std::size_t payload, int last) {
  if (bytes < 16) return "";  // More likely an index or a flag than the last byte of a value.
  const std::uint64_t mask = ~std::uint64_t{0} >> (64 - 8 * std::min<std::size_t>(size, 8));
  for (int number = 0; number <= last; ++number) {
    for (std::size_t place = 0; 8 * place < payload; ++place) {
      const std::size_t left = payload - 8 * place;
      const std::uint64_t own = left >= 8 ? mask : mask & ((std::uint64_t{1} << 8 * left) - 1);
      if ((detail::word_of(number, place) & own) == bytes) return fmt::format("value {}", number);
    }
  }
  return "";
}

const abi::Instance& instance_for(std::span<const abi::Instance> instances, std::uint32_t payload) {
  const auto found = std::ranges::find(instances, payload, &abi::Instance::payload);
  if (found == instances.end()) throw Error("it does not take a payload of {} bytes", payload);
  return *found;
}

void check_limits(const Script& script) {
  constexpr int kMostCalls = 10'000;
  if (script.lengths.size() < 2 || script.lengths.size() > kThreads)
    throw Error(
        "exploration takes 2 to {} threads in all; with more on hardware, use fewer under #ifdef "
        "BHAT_EXPLORE",
        kThreads);
  if (script.writers < 1 || script.writers >= std::ssize(script.lengths))
    throw Error("a schedule needs a writer and a reader");
  if (std::ranges::any_of(script.lengths, [](int length) { return length < 0 || length > kMostCalls; }))
    throw Error("exploration takes 0 to {} calls by each thread", kMostCalls);
}

}  // namespace bhat::exploration
