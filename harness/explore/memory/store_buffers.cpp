#include "explore/memory/store_buffers.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace bhat::exploration {
namespace {

// Real buffers are finite too, and a loop of stores must come to an end somewhere.
constexpr std::size_t kMostBuffered = 32;

// A copy of more than a word is two steps, which is enough for it to tear.
std::size_t first_part(std::size_t size) { return size <= 8 ? size : (size + 15) / 16 * 8; }

}  // namespace

void StoreBuffers::before_running(int thread) {
  for (const Store& store : buffers_[thread]) plain_.lend(store.range, &store.value);
  plain_.before_running(thread);
}

void StoreBuffers::after_running(Caller caller, const Request& next) {
  const std::optional<PlainAccesses::Written> written = plain_.after_running(caller.thread, next);
  if (!written) return;
  const auto& [range, pc, on_a_stack, bytes] = *written;
  const Request write{.act = Act::write, .pc = pc};
  if (on_a_stack) {
    std::ranges::copy(bytes, range.start);
    changed = true;
    record({caller, part_of(write, range, bytes.data())});
    return;
  }
  const std::size_t first = first_part(range.size);
  for (const Range part : {Range{range.start, first}, Range{range.start + first, range.size - first}}) {
    if (part.size == 0) continue;
    const std::byte* own = &bytes[part.start - range.start];
    issue(caller, part_of(write, part, own), own);
  }
}

void StoreBuffers::issue(Caller caller, const Request& request, const void* bytes) {
  const int event = record({caller, request, Event::Moment::issue});
  const Range range = range_of(request);
  for (std::size_t at = 0; at < range.size; at += 8) {
    const Range word{range.start + at, std::min<std::size_t>(8, range.size - at)};
    buffers_[caller.thread].push_back(
        {.range = word,
         .value = static_cast<std::uint64_t>(abi::peek(static_cast<const std::byte*>(bytes) + at, word.size)),
         .event = event,
         .call = caller.call,
         .glued = static_cast<std::uint16_t>(at > 0),
         .plain = static_cast<std::uint16_t>(request.act == Act::write)});
  }
  if (memory_ == Memory::sc) fence(caller.thread, Order::seq_cst);
}

void StoreBuffers::fence(int thread, Order order) {
  std::vector<Store>& buffer = buffers_[thread];
  if (buffer.empty() || !releases(order)) return;
  if (memory_ == Memory::pso) buffer.back().fenced = 1;
  if (order != Order::seq_cst) return;
  for (Store& store : buffer) store.awaited = 1;
}

bool StoreBuffers::absorb(const Access& access) {
  const int thread = access.caller.thread;
  Request& request = access.request;
  if (abi::is_plain(request.act) && access.use == Sharing::Use::own) return true;
  if (request.act == Act::fence) {
    record({access.caller, request, Event::Moment::issue});
    fence(thread, request.order);
    return true;
  }
  const auto buffered = std::ranges::count(buffers_[thread], 0, &Store::glued);
  const bool stores = request.act == Act::write || request.act == Act::store;
  if (abi::is_plain(request.act) && request.size > 16)
    approximations.emplace(Approximation::long_copy, request.pc);
  if (!stores) return false;
  if (!access.on_a_stack && static_cast<std::size_t>(buffered) < kMostBuffered) return step(access, 0);
  if (memory_ != Memory::sc)
    approximations.emplace(access.on_a_stack ? Approximation::unbuffered_stack : Approximation::full_buffer,
                           request.pc);
  return false;
}

bool StoreBuffers::waits(int thread) const {
  return std::ranges::any_of(buffers_[thread], [](const Store& store) { return store.awaited != 0; });
}

// An update waits for the buffer. So does a store to a stack, which goes straight to memory: its frame may
// not last.
int StoreBuffers::ways(const Access& access) {
  const int thread = access.caller.thread;
  return (abi::only_reads(access.request.act) ? waits(thread) : !buffers_[thread].empty()) ? 0 : 1;
}

// Returns the event that it saw.
int StoreBuffers::look(int thread, Range range, std::byte* out) const {
  std::copy(range.start, range.end(), out);
  int source = trace != nullptr ? trace->source_in_memory(range) : 0;
  for (const Store& store : buffers_[thread]) {
    if (!store.range.overlaps(range)) continue;
    for (std::byte* at = std::max(store.range.start, range.start);
         at < std::min(store.range.end(), range.end()); ++at)
      out[at - range.start] = static_cast<std::byte>(store.value >> 8 * (at - store.range.start));
    source = store.event;
  }
  return source;
}

bool StoreBuffers::read_a_part(const Access& access) {
  Range part = plain_.unread(access);
  if (part.size == access.request.size) part.size = first_part(part.size);
  seen_.resize(part.size);
  const int source = look(access.caller.thread, part, seen_.data());
  if (trace != nullptr)
    record(
        {.caller = access.caller, .request = part_of(access.request, part, seen_.data()), .source = source});
  return plain_.read_more(access, seen_.data(), part.size);
}

bool StoreBuffers::step(const Access& access, int /*way*/) {
  const int thread = access.caller.thread;
  Request& request = access.request;
  const Range range = range_of(request);
  if (request.act == Act::read) return read_a_part(access);
  if (request.act == Act::write) {
    plain_.announce_write(access);
  } else if (request.act == Act::store && !access.on_a_stack) {
    request.wrote = 1;
    fence(thread, releases(request.order) ? Order::release : Order::relaxed);
    issue(access.caller, request, &request.operand);
    if (request.order == Order::seq_cst) fence(thread, Order::seq_cst);
  } else if (request.act == Act::release) {
    record({access.caller, request});
  } else {
    const int source = look(thread, range, reinterpret_cast<std::byte*>(&request.result));
    request.wrote = abi::would_store(request, request.result) ? 1 : 0;
    if (request.wrote != 0) commit(range, abi::stored_by(request, request.result));
    record({.caller = access.caller, .request = request, .source = source});
  }
  return true;
}

Range StoreBuffers::whole_of(const std::vector<Store>& buffer, std::size_t at) {
  Range whole = buffer[at].range;
  for (std::size_t next = at + 1; next < buffer.size() && buffer[next].glued != 0; ++next)
    whole.size += buffer[next].range.size;
  return whole;
}

bool StoreBuffers::can_leave(const std::vector<Store>& buffer, std::size_t at) const {
  if (at == 0 || memory_ != Memory::pso || buffer[at].glued != 0) return at == 0;
  const Range whole = whole_of(buffer, at);
  return std::ranges::none_of(std::span(buffer).first(at), [&](const Store& earlier) {
    return earlier.fenced != 0 || earlier.range.overlaps(whole);
  });
}

int StoreBuffers::flushes(int thread) {
  int count = 0;
  for (std::size_t at = 0; at < buffers_[thread].size(); ++at)
    count += can_leave(buffers_[thread], at) ? 1 : 0;
  return count;
}

std::size_t StoreBuffers::place_of_way(int thread, int way) const {
  std::size_t at = 0;
  while (!can_leave(buffers_[thread], at) || way-- > 0) ++at;
  return at;
}

Request StoreBuffers::leaving(int thread, int way) const {
  const std::size_t at = place_of_way(thread, way);
  const Range whole = whole_of(buffers_[thread], at);
  return {.act = buffers_[thread][at].plain != 0 ? Act::write : Act::store,
          .size = static_cast<std::uint32_t>(whole.size),
          .address = whole.start};
}

// A later store of its own that overlaps it only in part may be seen, and must wait for it.
bool StoreBuffers::overtakes_unseen(int thread, int way, const PerThread<Range>& next) const {
  if (way == 0) return false;
  const std::size_t place = place_of_way(thread, way);
  const Range whole = whole_of(buffers_[thread], place);
  for (int other = 0; other < kThreads; ++other) {
    if (other != thread && next[other].overlaps(whole)) return false;
    const std::vector<Store>& buffer = buffers_[other];
    for (std::size_t at = 0; at < buffer.size(); ++at) {
      const Range range = buffer[at].glued == 0 ? whole_of(buffer, at) : Range{};
      if (range.overlaps(whole) && (other != thread || !whole.covers(range))) return false;
    }
  }
  return true;
}

int StoreBuffers::flush(int thread, int way) {
  std::vector<Store>& buffer = buffers_[thread];
  std::size_t at = place_of_way(thread, way);
  const Store first = buffer[at];
  do {
    commit(buffer[at].range, buffer[at].value);
    if (at > 0) buffer[at - 1].fenced |= buffer[at].fenced;
    buffer.erase(buffer.begin() + static_cast<std::ptrdiff_t>(at));
  } while (at < buffer.size() && buffer[at].glued != 0);
  if (trace != nullptr) {
    const Event issued = trace->events()[first.event];
    record({issued.caller, issued.request, Event::Moment::flush, first.event});
  }
  return first.call;
}

void StoreBuffers::add_held_words(std::vector<std::uint64_t>& words) const {
  for (const std::vector<Store>& buffer : buffers_) {
    for (const Store& store : buffer) words.push_back(store.value);
  }
  plain_.add_held_words(words);
}

Range StoreBuffers::storing(int thread) const {
  const std::vector<Store>& buffer = buffers_[thread];
  return !buffer.empty() && buffer[0].plain != 0 ? buffer[0].range : Range{};
}

int StoreBuffers::first_unsettled(int thread) const {
  return buffers_[thread].empty() ? INT_MAX : buffers_[thread][0].call;
}

void StoreBuffers::keep(Snapshot& snapshot) {
  for (std::vector<Store>& buffer : buffers_) snapshot.keep(buffer);
  plain_.keep(snapshot);
}

}  // namespace bhat::exploration
