#include "explore/memory/plain_accesses.hpp"

#include <utility>

namespace bhat::exploration {

void PlainAccesses::lend(Range range, const void* bytes) {
  lent_.push_back(range);
  displaced_.insert(displaced_.end(), range.start, range.end());
  if (bytes != nullptr) std::memcpy(range.start, bytes, range.size);
}

void PlainAccesses::take_back() {
  for (; !lent_.empty(); lent_.pop_back()) {
    const std::size_t from = displaced_.size() - lent_.back().size;
    std::memcpy(lent_.back().start, &displaced_[from], lent_.back().size);
    displaced_.resize(from);
  }
}

void PlainAccesses::before_running(int thread) {
  Thread& own = threads_[thread];
  if (own.read.size > 0) lend(own.read, own.read_so_far.data());
  if (own.write.range.size > 0) lend(own.write.range, nullptr);
  own.read = {};
  own.read_so_far.clear();
}

std::optional<PlainAccesses::Written> PlainAccesses::after_running(int thread, const Request& next) {
  OpenWrite& open = threads_[thread].write;
  if (open.range.size == 0 || --open.requests_to_go > 0) {
    take_back();
    return std::nullopt;
  }
  const OpenWrite write = std::exchange(open, {});
  written_.assign(write.range.start, write.range.end());
  take_back();
  // The compiler announces a large copy, and then calls the library to make it.
  if (next.act == Act::write && next.writer != abi::Writer::compiled && range_of(next) == write.range)
    return std::nullopt;
  return Written{write.range, write.pc, write.on_a_stack != 0, written_};
}

void PlainAccesses::announce_write(const Access& access) {
  threads_[access.caller.thread].write = {range_of(access.request), access.request.pc,
                                          access.after_a_read ? 2U : 1U,
                                          static_cast<std::uint32_t>(access.on_a_stack)};
}

Range PlainAccesses::unread(const Access& access) const {
  const std::size_t done = threads_[access.caller.thread].read_so_far.size();
  return {range_of(access.request).start + done, access.request.size - done};
}

bool PlainAccesses::read_more(const Access& access, const void* bytes, std::size_t size) {
  Thread& own = threads_[access.caller.thread];
  const auto* const first = static_cast<const std::byte*>(bytes);
  own.read_so_far.insert(own.read_so_far.end(), first, first + size);
  if (own.read_so_far.size() < access.request.size) return false;
  own.read = range_of(access.request);
  return true;
}

void PlainAccesses::add_held_words(std::vector<std::uint64_t>& words) const {
  for (const Thread& thread : threads_) {
    for (std::size_t at = 0; at + 8 <= thread.read_so_far.size(); at += 8)
      words.push_back(static_cast<std::uint64_t>(abi::peek(&thread.read_so_far[at], 8)));
  }
}

void PlainAccesses::keep(Snapshot& snapshot) {
  for (Thread& thread : threads_) {
    snapshot.keep(thread.write);
    snapshot.keep(thread.read);
    snapshot.keep(thread.read_so_far);
  }
}

}  // namespace bhat::exploration
