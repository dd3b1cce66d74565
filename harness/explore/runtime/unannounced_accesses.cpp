#include "explore/runtime/unannounced_accesses.hpp"

#include <algorithm>
#include <utility>

namespace bhat::exploration {
namespace {

bool is_among(std::span<const Range> ranges, const std::byte* byte) {
  return std::ranges::any_of(ranges, [&](Range range) { return range.start <= byte && byte < range.end(); });
}

[[noreturn]] void refuse_hidden(const char* access, const void* pc) {
  throw Unmodelled{std::string(access) +
                       " shared memory where the compiler does not instrument it (a struct that goes by "
                       "value through a call "
                       "which is not inlined, a function with no_sanitize, or a library that was built "
                       "ahead), soon after the step",
                   pc};
}

}  // namespace

void Audit::run(int thread, Fiber& fiber, const std::function<void()>& resume) {
  const Request from = fiber.has_asked() ? fiber.request() : Request{.act = Act::finish};
  Start& start = starts_[{from.pc, from.act}];
  constexpr std::uint64_t kOneIn = 1021;  // A prime, so that it keeps step with no loop.
  const bool audited = start.suspect || start.has_new_end || ++stretches_ % kOneIn == 0;
  if (!audited) {
    resume();
  } else if (!examine({thread,
                       fiber,
                       resume,
                       {abi::is_plain(from.act) ? range_of(from) : Range{}, fiber.write_to_come},
                       from.pc})) {
    start.suspect = true;
    suspect_ = suspect_.value_or(from.pc);
  }
  if (std::ranges::count(start.ends, fiber.request().pc) > 0) return;
  start.has_new_end = !audited;
  if (audited) start.ends.push_back(fiber.request().pc);
  missed_one_ = missed_one_ || !audited;
}

void Audit::check_none_was_missed() {
  if (std::exchange(missed_one_, false)) throw RepeatTheMove{};
}

void Audit::keep(const Stretch& stretch) {
  arena_.keep(before_, kThreads);
  stretch.fiber.keep(before_);
}

// A digest of all that the thread then has in hand, and of what it announced.
std::uint64_t Audit::result_with(const Stretch& stretch,
                                 const std::function<bool(const std::byte*)>& scramble) {
  before_.start_restoring();
  keep(stretch);
  for (const Range region : arena_.common_regions()) {
    for (std::byte& byte : std::span(region.start, region.size)) {
      if (!is_among(stretch.announced, &byte) && scramble(&byte)) byte ^= std::byte{0xA5};
    }
  }
  stretch.resume();
  const Act next = stretch.fiber.request().act;
  if (next == Act::crash || next == Act::stall || next == Act::overflow) return 0;
  Snapshot after;
  stretch.fiber.keep(after);
  for (const Range range :
       {stretch.announced[0], stretch.announced[1], arena_.value_buffer(stretch.thread)}) {
    if (arena_.place_of(range)) after.keep_bytes(range.start, range.size);
  }
  return after.digest(0);
}

bool Audit::examine(const Stretch& stretch) {
  before_.start_saving();
  keep(stretch);
  std::vector<std::byte> held;
  for (const Range region : arena_.common_regions()) held.insert(held.end(), region.start, region.end());

  const auto others = [&](const std::byte* byte) {
    return sharing_.is_written_by_another(stretch.thread, byte);
  };
  // The globals have the library's own tables among them, which it does read unannounced.
  const std::uint64_t with_all =
      result_with(stretch, [&](const std::byte* byte) { return !arena_.is_global(byte) || others(byte); });
  const std::uint64_t with_others = result_with(stretch, others);
  const std::uint64_t as_it_is = result_with(stretch, [](const std::byte* /*byte*/) { return false; });
  if (with_others != as_it_is) refuse_hidden("reads", stretch.pc);

  bool clean = with_all == as_it_is;
  auto was = held.begin();
  for (const Range region : arena_.common_regions()) {
    for (std::byte& byte : std::span(region.start, region.size)) {
      if (byte == *was++ || is_among(stretch.announced, &byte)) continue;
      clean = false;
      if (sharing_.note(stretch.thread, {&byte, 1}, true, false) != Sharing::Use::own)
        refuse_hidden("writes", stretch.pc);
    }
  }
  return clean;
}

}  // namespace bhat::exploration
