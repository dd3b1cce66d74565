// <string.h>. A string is read a byte at a time, and no further than the real function must.
#include <algorithm>

#include "explore/stand_ins/call.hpp"
#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"

namespace bhat::exploration {
namespace {

void* copy_memory(void* to, const void* from, std::size_t size) {
  BHAT_THIS_CALL.copy(to, from, size);
  return to;
}

void* set_memory(void* to, int byte, std::size_t size) {
  BHAT_THIS_CALL.fill(to, byte, size);
  return to;
}

int compare_memory(const void* a, const void* b, std::size_t size) {
  void* copy = __builtin_alloca(size);
  BHAT_THIS_CALL.announce(Act::read, a, size);
  std::memcpy(copy, a, size);
  BHAT_THIS_CALL.announce(Act::read, b, size);
  return std::memcmp(copy, b, size);
}

// No request is needed for a constant.
char char_at(LibraryCall call, const char* place) {
  const bool can_change =
      running_thread.arena->place_of({reinterpret_cast<std::byte*>(const_cast<char*>(place)), 1}).has_value();
  return can_change ? call.get(*place) : *place;
}

// The index of the first character that `stops`, or `most`.
template <class Stops>
std::size_t scan(LibraryCall call, const char* text, std::size_t most, Stops stops) {
  std::size_t at = 0;
  while (at < most && !stops(char_at(call, text + at))) ++at;
  return at;
}

std::size_t length_of(LibraryCall call, const char* text, std::size_t most = SIZE_MAX) {
  return scan(call, text, most, [](char c) { return c == 0; });
}

const char* find_in(LibraryCall call, const char* text, char wanted) {
  char last = 0;
  const std::size_t at = scan(call, text, SIZE_MAX, [&](char c) { return (last = c) == wanted || c == 0; });
  return last == wanted ? text + at : nullptr;
}

int compare(LibraryCall call, const char* a, const char* b, std::size_t most) {
  for (std::size_t at = 0; at < most; ++at) {
    const auto one = static_cast<unsigned char>(char_at(call, a + at));
    const auto other = static_cast<unsigned char>(char_at(call, b + at));
    if (one != other || one == 0) return one - other;
  }
  return 0;
}

// Returns the end, where it has put a 0.
char* copy_string(LibraryCall call, char* to, const char* from, std::size_t most = SIZE_MAX) {
  const std::size_t length = length_of(call, from, most);
  call.copy(to, from, length);
  call.set(to[length], 0);
  return to + length;
}

char* duplicate(LibraryCall call, const char* text, std::size_t most) {
  const std::size_t length = length_of(call, text, most);
  auto* const copy = static_cast<char*>(call.allocate(length + 1));
  copy_string(call, copy, text, length);
  return copy;
}

char* copy_and_pad(char* to, const char* from, std::size_t size) {
  const LibraryCall call = BHAT_THIS_CALL;
  const std::size_t length = length_of(call, from, size);
  call.copy(to, from, length);
  call.fill(to + length, 0, size - length);
  return to;
}

const char* find_byte(const char* bytes, int wanted, std::size_t size) {
  const std::size_t at =
      scan(BHAT_THIS_CALL, bytes, size, [&](char c) { return c == static_cast<char>(wanted); });
  return at < size ? bytes + at : nullptr;
}

const char* find_last(const char* text, int wanted) {
  const char* last = nullptr;
  scan(BHAT_THIS_CALL, text, SIZE_MAX, [&, at = text](char c) mutable {
    if (c == static_cast<char>(wanted)) last = at;
    ++at;
    return c == 0;
  });
  return last;
}

const char* find_string(const char* text, const char* wanted) {
  const LibraryCall call = BHAT_THIS_CALL;
  for (const std::size_t length = length_of(call, wanted); compare(call, text, wanted, length) != 0; ++text) {
    if (char_at(call, text) == 0) return nullptr;
  }
  return text;
}

template <bool Among>
std::size_t span_of(const char* text, const char* set) {
  const LibraryCall call = BHAT_THIS_CALL;
  return scan(call, text, SIZE_MAX,
              [&](char c) { return c == 0 || (find_in(call, set, c) != nullptr) != Among; });
}

template <bool Bounded>
char* append(char* to, const char* from, std::size_t most) {
  const LibraryCall call = BHAT_THIS_CALL;
  copy_string(call, to + length_of(call, to), from, Bounded ? most : SIZE_MAX);
  return to;
}

}  // namespace

void add_strings(StandIns& table) {
  using Text = const char*;
  table.add(copy_memory, {"memcpy", "memmove"});
  table.add(set_memory, {"memset"});
  table.add(+[](void* to, std::size_t size) { BHAT_THIS_CALL.fill(to, 0, size); },
            {"bzero", "explicit_bzero"});
  table.add(compare_memory, {"memcmp", "bcmp"});
  table.add(find_byte, {"memchr"});
  table.add(+[](Text text) { return length_of(BHAT_THIS_CALL, text); }, {"strlen"});
  table.add(+[](Text text, std::size_t most) { return length_of(BHAT_THIS_CALL, text, most); }, {"strnlen"});
  table.add(+[](Text a, Text b) { return compare(BHAT_THIS_CALL, a, b, SIZE_MAX); }, {"strcmp"});
  table.add(+[](Text a, Text b, std::size_t most) { return compare(BHAT_THIS_CALL, a, b, most); },
            {"strncmp"});
  table.add(+[](char* to, Text from) { return copy_string(BHAT_THIS_CALL, to, from), to; }, {"strcpy"});
  table.add(+[](char* to, Text from) { return copy_string(BHAT_THIS_CALL, to, from); }, {"stpcpy"});
  table.add(copy_and_pad, {"strncpy"});
  table.add(append<false>, {"strcat"});
  table.add(append<true>, {"strncat"});
  table.add(+[](Text text) { return duplicate(BHAT_THIS_CALL, text, SIZE_MAX); }, {"strdup"});
  table.add(+[](Text text, std::size_t most) { return duplicate(BHAT_THIS_CALL, text, most); }, {"strndup"});
  table.add(+[](Text text, int c) { return find_in(BHAT_THIS_CALL, text, static_cast<char>(c)); },
            {"strchr"});
  table.add(find_last, {"strrchr"});
  table.add(find_string, {"strstr"});
  table.add(span_of<true>, {"strspn"});
  table.add(span_of<false>, {"strcspn"});
}

}  // namespace bhat::exploration
