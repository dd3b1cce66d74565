#include "explore/search/forgotten_blocks.hpp"

#include <bit>

namespace bhat::exploration {
namespace {

// All that could be pointers into the heaps, without their tags and in order.
std::vector<const std::byte*> pointers_in(ExecutionState& state) {
  std::vector<Range> regions = state.arena.common_regions();
  std::ranges::copy(state.arena.lasting_regions(), std::back_inserter(regions));
  for (int thread = 0; thread < state.workload->threads(); ++thread)
    regions.push_back(state.runtime.fiber(thread).frames());
  std::vector<std::uint64_t> words;
  state.memory->add_held_words(words);
  for (const Range region : regions) {
    const std::size_t count = region.size / 8;
    words.resize(words.size() + count);
    if (count > 0) std::memcpy(&words[words.size() - count], region.start, 8 * count);
  }
  const Range heaps{state.arena.heaps().front().room().start,
                    static_cast<std::size_t>(state.arena.heaps().back().room().end() -
                                             state.arena.heaps().front().room().start)};
  std::vector<const std::byte*> pointers;
  for (const std::uint64_t word : words) {
    if (auto* const pointer = std::bit_cast<std::byte*>(word & kAddressBits); heaps.covers({pointer, 1}))
      pointers.push_back(pointer);
  }
  std::ranges::sort(pointers);
  return pointers;
}

}  // namespace

void prune_forgotten_blocks(ExecutionState& state, std::vector<Move>& moves) {
  const auto reuses = [&](Move move) {
    return move.way > 0 && !move.flush && state.phases[move.thread] == Phase::running &&
           state.request(move.thread).act == Act::allocate;
  };
  if (std::ranges::none_of(moves, reuses)) return;
  const std::vector<const std::byte*> pointers = pointers_in(state);
  PerThread<std::vector<Heap::Block*>> freed;
  std::erase_if(moves, [&](Move move) {
    if (!reuses(move)) return false;
    const Request& request = state.request(move.thread);
    if (freed[move.thread].empty())
      freed[move.thread] = state.arena.reusable(std::size_t(request.operand), std::size_t(request.expected));
    const Range block = freed[move.thread].at(move.way - 1)->range;
    const auto first = std::ranges::lower_bound(pointers, block.start);
    if (first != pointers.end() && *first <= block.end()) return false;
    state.note(Approximation::reuse_if_pointed_to, request.pc);
    return true;
  });
}

}  // namespace bhat::exploration
