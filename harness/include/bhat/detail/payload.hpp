// The values that bhat writes. Every 8-byte word is an invertible function of the write's number and of its
// own place, so each tells which write it came from, and one that is misplaced or mixed tells that it is.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace bhat {

/// The T that a subject is given. Sizes that are whole words are aligned like a word.
template <std::size_t Size>
struct alignas(Size % 8 == 0 ? 8 : 1) Payload {
  unsigned char bytes[Size];  // NOLINT(modernize-avoid-c-arrays): <array> would add to every subject's build.
};

namespace detail {

/// Writes are numbered below this. It is also the pattern that fills an output before a read.
inline constexpr std::uint64_t kPoison = std::uint64_t{1} << 48;

// Odd, so it has an inverse. None of its bytes is near 00 or FF, so consecutive writes differ in every byte.
inline constexpr std::uint64_t kPerWrite = 0x9E3779B97F4A7C15;
inline constexpr std::uint64_t kPerWriteInverse = 0xF1DE83E19937733D;
inline constexpr std::uint64_t kPerWord = 0xD1B54A32D192ED03;
static_assert(kPerWrite * kPerWriteInverse == 1);

constexpr std::uint64_t word_of(std::uint64_t number, std::size_t place) {
  // The high byte goes first, since the low one repeats every 256 writes and a tail may be a single byte.
  return __builtin_bswap64(number * kPerWrite) + (place + 1) * kPerWord;
}

/// Above kPoison, but for one time in 65,536, if no write put `word` in that place.
constexpr std::uint64_t number_of(std::uint64_t word, std::size_t place) {
  return __builtin_bswap64(word - (place + 1) * kPerWord) * kPerWriteInverse;
}

[[gnu::always_inline]] inline void fill_bytes(unsigned char* bytes, std::size_t size, std::uint64_t number) {
  std::uint64_t word = word_of(number, 0);
  for (std::size_t at = 0; at + 8 <= size; at += 8, word += kPerWord) std::memcpy(bytes + at, &word, 8);
  std::memcpy(bytes + size / 8 * 8, &word, size % 8);
}

/// The number of the write that every byte came from; kPoison or more if there is none.
[[gnu::always_inline]] inline std::uint64_t identify_bytes(const unsigned char* bytes, std::size_t size) {
  std::uint64_t first = 0;
  std::memcpy(&first, bytes, 8);
  std::uint64_t expected = first;
  std::uint64_t differences = 0;
  for (std::size_t at = 0; at + 8 <= size; at += 8, expected += kPerWord) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes + at, 8);
    differences |= word ^ expected;
  }
  for (std::size_t at = size / 8 * 8; at < size; ++at, expected >>= 8)
    differences |= bytes[at] ^ (expected & 0xFF);
  return differences == 0 ? number_of(first, 0) : kPoison;
}

template <std::size_t Size>
[[gnu::always_inline]] inline void fill(Payload<Size>& payload, std::uint64_t number) {
  fill_bytes(payload.bytes, Size, number);
}

template <std::size_t Size>
[[gnu::always_inline]] inline std::uint64_t identify(const Payload<Size>& payload) {
  return identify_bytes(payload.bytes, Size);
}

}  // namespace detail
}  // namespace bhat
