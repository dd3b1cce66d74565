// What a subject that was built for exploration asks of the explorer, before each thing that it does.
#pragma once

#include <cstddef>
#include <cstdint>

namespace bhat::abi {

enum class Act : std::uint8_t {
  // The subject does these itself, once it has been answered.
  read,
  write,
  // The explorer does these for it. Those from `exchange` to `weak_cas` read and write in one step.
  load,
  store,
  exchange,
  add,
  subtract,
  bit_and,
  bit_or,
  bit_xor,
  bit_nand,
  cas,
  weak_cas,
  fence,
  allocate,
  release,
  // Annotations: <bhat/conditions.hpp>.
  begin_ghost,
  end_ghost,
  guess,
  resolve,
  refute,
  // The end of a call, one way or another.
  finish,
  crash,
  stall,
  refuse,
  overflow,
  /// What follows is not quite the real thing, in the way that the label names.
  approximate,
  // The kernel's work.
  sleep,
  wake,
  clock,
  /// As `refuse`, of the instruction that the label names.
  refuse_instruction,
};

/// Numbered as the compilers' __ATOMIC_ constants are.
enum class Order : std::uint8_t { relaxed, consume, acquire, release, acq_rel, seq_cst };

/// For a write, which of the subject's code is about to do it. An x86 instruction says so of any access or
/// fence.
enum class Writer : std::uint8_t { compiled, memcpy, memset, x86_instruction };

/// The value of an atomic of up to 16 bytes.
__extension__ using Bits = unsigned __int128;

/// It lies on the asking thread's stack, and so is part of the explored state: it has no padding.
struct Request {
  Act act = Act::read;
  Order order = Order::relaxed;
  Order failure = Order::relaxed;
  Writer writer = Writer::compiled;
  std::uint32_t size = 0;
  void* address = nullptr;
  const void* pc = nullptr;
  std::uint64_t padding = 0;
  Bits operand = 0;
  Bits expected = 0;
  const char* label = nullptr;  ///< What it stands for, such as `lock`; or why the call ends.
  std::uint64_t more_padding = 0;
  Bits result = 0;  ///< What was there before.
  Bits wrote = 0;   ///< Whether it stored.
};

using Hook = void (*)(Request& request);

constexpr bool is_plain(Act act) { return act <= Act::write; }
constexpr bool is_atomic(Act act) { return act >= Act::load && act <= Act::weak_cas; }
constexpr bool only_reads(Act act) { return act == Act::read || act == Act::load; }
constexpr bool is_update(Act act) { return act >= Act::exchange && act <= Act::weak_cas; }
constexpr bool is_cas(Act act) { return act == Act::cas || act == Act::weak_cas; }

/// These two are for programs written against the first release. No request has this form now.
inline constexpr std::uint64_t kDoubleWordLock = 2;
constexpr bool is_lock_free_on_hardware(const Request& request) {
  return request.act == Act::cas && request.label != nullptr && request.operand == kDoubleWordLock &&
         request.size == 1;
}

/// The lowest `size` bytes.
constexpr Bits mask_of(std::size_t size) {
  return size < sizeof(Bits) ? (Bits{1} << 8 * size) - 1 : ~Bits{0};
}

/// Up to 16 bytes, as a little-endian number. No library call, since those are diverted to the explorer.
inline Bits peek(const void* address, std::size_t size) {
  Bits value = 0;
  while (size-- > 0) value = value << 8 | static_cast<const volatile unsigned char*>(address)[size];
  return value;
}

inline void poke(void* address, std::size_t size, Bits value) {
  for (std::size_t at = 0; at < size; ++at, value >>= 8)
    static_cast<volatile unsigned char*>(address)[at] = static_cast<unsigned char>(value);
}

/// What an atomic request stores, if it finds `old`.
constexpr Bits stored_by(const Request& request, Bits old) {
  const Bits mask = mask_of(request.size);
  switch (request.act) {
    case Act::add:
      return (old + request.operand) & mask;
    case Act::subtract:
      return (old - request.operand) & mask;
    case Act::bit_and:
      return old & request.operand;
    case Act::bit_or:
      return old | request.operand;
    case Act::bit_xor:
      return old ^ request.operand;
    case Act::bit_nand:
      return ~(old & request.operand) & mask;
    default:
      return request.operand;
  }
}

constexpr bool would_store(const Request& request, Bits old) {
  return request.act != Act::load && (!is_cas(request.act) || old == request.expected);
}

/// Does an atomic request on memory as it is.
inline void apply(Request& request) {
  if (!is_atomic(request.act)) return;
  request.result = peek(request.address, request.size);
  request.wrote = would_store(request, request.result) ? 1 : 0;
  if (request.wrote != 0) poke(request.address, request.size, stored_by(request, request.result));
}

}  // namespace bhat::abi

/// In the subject's library. The explorer sets it once that is loaded.
extern "C" [[gnu::visibility("default")]] bhat::abi::Hook bhat_hook;
/// An annotation's request, made from code that is not instrumented. True if it is to be acted on.
extern "C" bool bhat_annotate(bhat::abi::Act act, bool operand, const char* label);
