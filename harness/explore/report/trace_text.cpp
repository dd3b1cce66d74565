#include "explore/report/trace_text.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>

#include "explore/report/uninitialised.hpp"

namespace bhat::exploration {

std::string_view name(Act act) {
  constexpr std::array kNames{"read",      "write",     "load",     "store",     "exchange",   "fetch_add",
                              "fetch_sub", "fetch_and", "fetch_or", "fetch_xor", "fetch_nand", "cas",
                              "cas",       "fence",     "allocate", "free"};
  return kNames.at(static_cast<std::size_t>(act));
}

std::string_view name(Order order) {
  constexpr std::array kNames{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  return kNames.at(static_cast<std::size_t>(order));
}

std::string TraceText::thread(int thread) const { return execution_.state.workload->the_thread(thread); }

std::string TraceText::variable(Range range) const {
  const auto [known, is_new] = variables_.try_emplace({range.start, range.size});
  if (is_new) known->second = find_variable(range);
  return known->second;
}

const std::vector<std::string>& TraceText::lines_to(const void* pc) const {
  const auto [known, is_new] = lines_.try_emplace(pc);
  if (is_new && pc != nullptr) known->second = debug_.lines_to(pc);
  return known->second;
}

std::string TraceText::find_variable(Range range) const {
  const Range object = arena_.object();
  for (int owner = 0; owner < execution_.state.workload->threads(); ++owner) {
    if (arena_.value_buffer(owner).covers(range))
      return fmt::format("{}'s {}", thread(owner),
                         owner < execution_.state.parts.first_reader ? "value" : "output");
  }
  if (const Heap::Block* block = arena_.block_near(range.start);
      block != nullptr && block->range.covers(range)) {
    const std::size_t offset = range.start - block->range.start;
    const auto [type, member] =
        debug_.member_of_block(execution_.state.workload->parts().specification.anchor,
                               arena_.heaps()[arena_.owner_of(range.start)].origin_of(*block),
                               block->range.size, offset, range.size);
    if (!type.empty())
      return fmt::format("{}#{}{}", type, arena_.label_of(*block),
                         member.empty() && offset > 0 ? fmt::format("+{}", offset) : member);
  }
  if (!object.covers(range)) {
    const std::string name = arena_.is_global(range.start) ? debug_.global(range.start, range.size) : "";
    return name.empty() ? arena_.describe(range.start) : name;
  }
  const std::string name = debug_.member(execution_.state.workload->parts().specification.anchor,
                                         range.start - object.start, range.size);
  return name.empty() ? fmt::format("object+{}", range.start - object.start) : name;
}

std::string TraceText::word(std::uint64_t bytes, std::size_t size) const {
  if (std::string text = execution_.state.workload->describe_bytes(bytes, size); !text.empty()) return text;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it may be a pointer.
  if (const Range target{reinterpret_cast<std::byte*>(bytes), 1};
      size == 8 && bytes < UINT64_MAX && arena_.place_of(target)) {
    const Heap::Block* block = arena_.block_near(target.start);
    const std::ptrdiff_t tag = block != nullptr ? target.start - block->range.start : -1;
    if (tag < 0 || tag > 3) return '&' + variable(target);
    return '&' + variable(block->range) + (tag > 0 ? fmt::format("+{}", tag) : "");
  }
  if (size == 8 && bytes > kAddressBits) {
    if (const std::string untagged = word(bytes & kAddressBits, size); untagged.starts_with('&'))
      return fmt::format("{} with tag {}", untagged, bytes / (kAddressBits + 1));
  }
  if (size > 8) return "…";
  const auto number = static_cast<std::int64_t>(
      size == 4 ? std::uint64_t(std::int64_t{static_cast<std::int32_t>(bytes)}) : bytes);
  return number > -100'000 && number < 100'000 ? std::to_string(number) : fmt::format("{:#x}", bytes);
}

// Of a plain access, only the first word is known.
std::string TraceText::value(const Request& request, Bits bytes) const {
  const auto low = static_cast<std::uint64_t>(bytes);
  if (abi::is_plain(request.act) || request.size <= 8) return word(low, request.size);
  const std::string first = word(low, 8);
  const std::string second = word(static_cast<std::uint64_t>(bytes >> 64), request.size - 8);
  return first == second && first.starts_with("value") ? first : fmt::format("{{{}, {}}}", first, second);
}

std::string TraceText::describe_system_call(const Request& request) const {
  if (request.act == Act::clock)
    return request.expected < 1'000'000'000
               ? "read the clock"
               : fmt::format("read the clock, {} s later",
                             static_cast<std::uint64_t>(request.expected / 1'000'000'000));
  const std::string call = fmt::format("{} {}", request.label, variable({range_of(request).start, 4}));
  if (request.act == Act::wake)
    return call + (request.result == 0
                       ? ": nobody is waiting"
                       : fmt::format(": wakes {}",
                                     show_count(static_cast<std::uint64_t>(request.result), "thread")));
  return request.result == Sleep::kAsleep     ? call
         : request.result == Sleep::kWoken    ? "is woken"
         : request.result == Sleep::kSpurious ? "wakes for no reason"
                                              : call + ": times out";
}

std::string TraceText::describe_library_step(const Request& request) const {
  const std::string step = fmt::format("{} {}", request.label, variable(range_of(request)));
  if (request.act == Act::load) return fmt::format("{}: it is {}", step, value(request, request.result));
  return step + (request.wrote != 0 ? "" : request.result == 0 ? ": it is 0" : ": it is taken");
}

std::string TraceText::describe_step(const Event& event) const {
  const Request& request = event.request;
  const Workload& workload = *execution_.state.workload;
  if (request.act == Act::finish) {
    const std::string result =
        workload.describe_result(execution_.state.history.op(event.caller.thread, event.caller.call),
                                 static_cast<Word>(request.operand));
    return result.empty() ? "returns" : "returns " + result;
  }
  if (is_a_system_call(request.act)) return "  " + describe_system_call(request);
  if (request.act > Act::finish)
    return request.label != nullptr ? fmt::format("  ✗ {}", request.label) : "  ✗ loops";
  if (request.act == Act::fence) return fmt::format("  fence {}", name(request.order));

  const std::string place = variable(range_of(request));
  if (event.moment == Event::Moment::flush) return fmt::format("  {} reaches memory", place);
  if (request.label != nullptr) return "  " + describe_library_step(request);
  if (request.act == Act::release) return "  free " + place;
  if (request.act == Act::allocate) return fmt::format("  allocate {} again", place);
  const std::string saw = reads_uninitialised(event) ? "uninitialised" : value(request, request.result);
  const std::string order = abi::is_plain(request.act) ? "" : fmt::format(" {}", name(request.order));
  if (request.wrote == 0)
    return fmt::format("  {}{} {} is {}{}", name(request.act), order, place, saw,
                       abi::is_cas(request.act) ? ": fails" : "");
  const std::string put =
      value(request, abi::is_plain(request.act) ? request.operand : abi::stored_by(request, request.result));
  return fmt::format("  {}{} {} = {}{}", name(request.act), order, place, put,
                     abi::is_update(request.act) ? ", was " + saw : "");
}

}  // namespace bhat::exploration
