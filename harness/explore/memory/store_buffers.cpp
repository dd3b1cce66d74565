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

void StoreBuffers::lend(Range range, const void* bytes) {
  lent_.push_back(range);
  displaced_.insert(displaced_.end(), range.start, range.end());
  if (bytes != nullptr) std::memcpy(range.start, bytes, range.size);
}

void StoreBuffers::take_back() {
  for (; !lent_.empty(); lent_.pop_back()) {
    const std::size_t from = displaced_.size() - lent_.back().size;
    std::memcpy(lent_.back().start, &displaced_[from], lent_.back().size);
    displaced_.resize(from);
  }
}

void StoreBuffers::before_running(int thread) {
  Thread& own = threads_[thread];
  for (const Store& store : own.buffer) lend(store.range, &store.value);
  if (own.read.size > 0) lend(own.read, own.read_so_far.data());
  if (own.write.range.size > 0) lend(own.write.range, nullptr);
  own.read = {};
  own.read_so_far.clear();
}

void StoreBuffers::after_running(Actor actor, const Request& next) {
  OpenWrite& open = threads_[actor.thread].write;
  if (open.range.size == 0 || --open.requests_to_go > 0) return take_back();

  const OpenWrite write = std::exchange(open, {});
  written_.assign(write.range.start, write.range.end());
  take_back();
  // The compiler announces a large copy, and then calls the library to make it.
  if (next.act == Act::write && next.writer != abi::Writer::compiled && range_of(next) == write.range) return;
  if (write.on_a_stack != 0) {
    std::ranges::copy(written_, write.range.start);
    changed = true;
    record({actor, part_of({.act = Act::write, .pc = write.pc}, write.range, written_.data())});
    return;
  }
  const std::size_t first = first_part(write.range.size);
  for (const Range part :
       {Range{write.range.start, first}, Range{write.range.start + first, write.range.size - first}}) {
    if (part.size == 0) continue;
    const std::byte* bytes = &written_[part.start - write.range.start];
    issue(actor, part_of({.act = Act::write, .pc = write.pc}, part, bytes), bytes);
  }
}

void StoreBuffers::issue(Actor actor, const Request& request, const void* bytes) {
  const int event = record({actor, request, Event::Moment::issue});
  const Range range = range_of(request);
  for (std::size_t at = 0; at < range.size; at += 8) {
    const Range word{range.start + at, std::min<std::size_t>(8, range.size - at)};
    threads_[actor.thread].buffer.push_back(
        {.range = word,
         .value = static_cast<std::uint64_t>(abi::peek(static_cast<const std::byte*>(bytes) + at, word.size)),
         .event = event,
         .call = actor.call,
         .glued = static_cast<std::uint16_t>(at > 0),
         .plain = static_cast<std::uint16_t>(request.act == Act::write)});
  }
  if (memory_ == Memory::sc) fence(actor.thread, Order::seq_cst);
}

void StoreBuffers::fence(int thread, Order order) {
  std::vector<Store>& buffer = threads_[thread].buffer;
  if (buffer.empty() || !releases(order)) return;
  if (memory_ == Memory::pso) buffer.back().fenced = 1;
  if (order != Order::seq_cst) return;
  for (Store& store : buffer) store.awaited = 1;
}

bool StoreBuffers::absorb(const Access& access) {
  const int thread = access.actor.thread;
  Request& request = access.request;
  if (abi::is_plain(request.act) && access.use == Sharing::Use::own) return true;
  if (request.act == Act::fence) {
    record({access.actor, request, Event::Moment::issue});
    fence(thread, request.order);
    return true;
  }
  const auto buffered = std::ranges::count(threads_[thread].buffer, 0, &Store::glued);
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
  return std::ranges::any_of(threads_[thread].buffer, [](const Store& store) { return store.awaited != 0; });
}

// An update waits for the buffer. So does a store to a stack, which goes straight to memory: its frame may
// not last.
int StoreBuffers::ways(const Access& access) {
  const int thread = access.actor.thread;
  return (abi::only_reads(access.request.act) ? waits(thread) : !threads_[thread].buffer.empty()) ? 0 : 1;
}

// Returns the event that it saw.
int StoreBuffers::look(int thread, Range range, std::byte* out) const {
  std::copy(range.start, range.end(), out);
  int source = trace != nullptr ? trace->source_in_memory(range) : 0;
  for (const Store& store : threads_[thread].buffer) {
    if (!store.range.overlaps(range)) continue;
    for (std::byte* at = std::max(store.range.start, range.start);
         at < std::min(store.range.end(), range.end()); ++at)
      out[at - range.start] = static_cast<std::byte>(store.value >> 8 * (at - store.range.start));
    source = store.event;
  }
  return source;
}

bool StoreBuffers::read_a_part(const Access& access) {
  Thread& own = threads_[access.actor.thread];
  const Range whole = range_of(access.request);
  const std::size_t done = own.read_so_far.size();
  const Range part{whole.start + done, done == 0 ? first_part(whole.size) : whole.size - done};
  own.read_so_far.resize(done + part.size);
  const int source = look(access.actor.thread, part, &own.read_so_far[done]);
  if (trace != nullptr)
    record({.actor = access.actor,
            .request = part_of(access.request, part, &own.read_so_far[done]),
            .source = source});
  if (part.end() < whole.end()) return false;
  own.read = whole;
  return true;
}

bool StoreBuffers::step(const Access& access, int /*way*/) {
  const int thread = access.actor.thread;
  Request& request = access.request;
  const Range range = range_of(request);
  if (request.act == Act::read) return read_a_part(access);
  if (request.act == Act::write) {
    threads_[thread].write = {range, request.pc, access.after_a_read ? 2U : 1U,
                              static_cast<std::uint32_t>(access.on_a_stack)};
  } else if (request.act == Act::store && !access.on_a_stack) {
    request.wrote = 1;
    fence(thread, releases(request.order) ? Order::release : Order::relaxed);
    issue(access.actor, request, &request.operand);
    if (request.order == Order::seq_cst) fence(thread, Order::seq_cst);
  } else if (request.act == Act::release) {
    record({access.actor, request});
  } else {
    const int source = look(thread, range, reinterpret_cast<std::byte*>(&request.result));
    request.wrote = abi::would_store(request, request.result) ? 1 : 0;
    if (request.wrote != 0) commit(range, abi::stored_by(request, request.result));
    record({.actor = access.actor, .request = request, .source = source});
  }
  return true;
}

bool StoreBuffers::can_leave(const std::vector<Store>& buffer, std::size_t at) const {
  if (at == 0 || memory_ != Memory::pso || buffer[at].glued != 0) return at == 0;
  Range whole = buffer[at].range;
  for (std::size_t next = at + 1; next < buffer.size() && buffer[next].glued != 0; ++next)
    whole.size += buffer[next].range.size;
  return std::ranges::none_of(std::span(buffer).first(at), [&](const Store& earlier) {
    return earlier.fenced != 0 || earlier.range.overlaps(whole);
  });
}

int StoreBuffers::flushes(int thread) const {
  int count = 0;
  for (std::size_t at = 0; at < threads_[thread].buffer.size(); ++at)
    count += can_leave(threads_[thread].buffer, at) ? 1 : 0;
  return count;
}

int StoreBuffers::flush(int thread, int way) {
  std::vector<Store>& buffer = threads_[thread].buffer;
  std::size_t at = 0;
  while (!can_leave(buffer, at) || way-- > 0) ++at;
  const Store first = buffer[at];
  do {
    commit(buffer[at].range, buffer[at].value);
    if (at > 0) buffer[at - 1].fenced |= buffer[at].fenced;
    buffer.erase(buffer.begin() + static_cast<std::ptrdiff_t>(at));
  } while (at < buffer.size() && buffer[at].glued != 0);
  if (trace != nullptr) {
    const Event issued = trace->events()[first.event];
    record({issued.actor, issued.request, Event::Moment::flush, first.event});
  }
  return first.call;
}

Range StoreBuffers::storing(int thread) const {
  const std::vector<Store>& buffer = threads_[thread].buffer;
  return !buffer.empty() && buffer[0].plain != 0 ? buffer[0].range : Range{};
}

int StoreBuffers::first_unsettled(int thread) const {
  return threads_[thread].buffer.empty() ? INT_MAX : threads_[thread].buffer[0].call;
}

void StoreBuffers::keep(Snapshot& snapshot) {
  for (Thread& thread : threads_) {
    snapshot.keep(thread.buffer);
    snapshot.keep(thread.write);
    snapshot.keep(thread.read);
    snapshot.keep(thread.read_so_far);
  }
}

}  // namespace bhat::exploration
