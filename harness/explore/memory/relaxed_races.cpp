#include "explore/memory/relaxed_races.hpp"

namespace bhat::exploration {
namespace {

Range first_word_of(Range range) {
  return {range.start, std::min(range.size, 8 - reinterpret_cast<std::uintptr_t>(range.start) % 8)};
}

Request relaxed(Act act, Range word, const void* pc) {
  return {.act = act, .size = static_cast<std::uint32_t>(word.size), .address = word.start, .pc = pc};
}

}  // namespace

bool RelaxedRaces::is_relaxed(const Access& access) const {
  return abi::is_plain(access.request.act) && sharing().is_racing(range_of(access.request));
}

Request RelaxedRaces::next_load(const Access& access) const {
  return relaxed(Act::load, first_word_of(plain_.unread(access)), access.request.pc);
}

Request RelaxedRaces::next_store(int thread) const {
  const Word& word = words_[thread].front();
  Request store = relaxed(Act::store, word.range, word.pc);
  store.operand = word.value;
  return store;
}

void RelaxedRaces::after_running(Caller caller, const Request& next) {
  CxxMemory::after_running(caller, next);
  const std::optional<PlainAccesses::Written> written = plain_.after_running(caller.thread, next);
  for (std::size_t at = 0; written && at < written->range.size;) {
    const Range word = first_word_of({written->range.start + at, written->range.size - at});
    words_[caller.thread].push_back({word, written->pc,
                                     static_cast<std::uint64_t>(abi::peek(&written->bytes[at], word.size)),
                                     caller.call});
    at += word.size;
  }
}

bool RelaxedRaces::absorb(const Access& access) {
  if (abi::is_plain(access.request.act) && access.use == Sharing::Use::own) return true;
  if (waits(access.caller.thread)) return false;
  if (!is_relaxed(access)) return CxxMemory::absorb(access);
  return access.request.act == Act::write && step(access, 0);
}

int RelaxedRaces::ways(const Access& access) {
  if (waits(access.caller.thread)) return 0;
  if (access.request.act != Act::read || !is_relaxed(access)) return CxxMemory::ways(access);
  Request load = next_load(access);
  return CxxMemory::ways({access.caller, load});
}

bool RelaxedRaces::step(const Access& access, int way) {
  if (!is_relaxed(access)) return CxxMemory::step(access, way);
  approximations.emplace(Approximation::relaxed_race, access.request.pc);
  if (access.request.act == Act::write) {
    plain_.announce_write(access);
    return true;
  }
  Request load = next_load(access);
  CxxMemory::step({access.caller, load, access.use}, way);
  access.request.result = load.result;
  return plain_.read_more(access, &load.result, load.size);
}

bool RelaxedRaces::is_late(const Access& access, int way) {
  if (access.request.act != Act::read || !is_relaxed(access)) return CxxMemory::is_late(access, way);
  Request load = next_load(access);
  return CxxMemory::is_late({access.caller, load}, way);
}

int RelaxedRaces::flushes(int thread) {
  if (!waits(thread)) return 0;
  Request store = next_store(thread);
  return CxxMemory::ways({{thread}, store});
}

int RelaxedRaces::flush(int thread, int way) {
  Request store = next_store(thread);
  const auto call = static_cast<int>(words_[thread].front().call);
  words_[thread].erase(words_[thread].begin());
  CxxMemory::step({{thread, call}, store, Sharing::Use::racing}, way);
  return call;
}

void RelaxedRaces::add_held_words(std::vector<std::uint64_t>& words) const {
  CxxMemory::add_held_words(words);
  plain_.add_held_words(words);
  for (const std::vector<Word>& unstored : words_) {
    for (const Word& word : unstored) words.push_back(word.value);
  }
}

void RelaxedRaces::keep_unfinished_accesses(Snapshot& snapshot) {
  CxxMemory::keep_unfinished_accesses(snapshot);
  plain_.keep(snapshot);
  for (std::vector<Word>& words : words_) snapshot.keep(words);
}

}  // namespace bhat::exploration
