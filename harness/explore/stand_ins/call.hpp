#pragma once

#include <type_traits>

#include "explore/runtime/fiber.hpp"

/// In a function that the subject calls directly.
#define BHAT_THIS_CALL (LibraryCall{__builtin_return_address(0)})

namespace bhat::exploration {

/// A call of a stand-in, with the requests that it can make. Each is put down to the place of the call.
struct LibraryCall {
  const void* pc;

  /// The access must be made before the next request; but that of `memcpy` to write, after the next.
  void announce(Act act, const volatile void* address, std::size_t size,
                abi::Writer writer = abi::Writer::memset) const {
    Request request{.act = act,
                    .writer = writer,
                    .size = static_cast<std::uint32_t>(size),
                    .address = const_cast<void*>(address),
                    .pc = pc};
    if (size > 0) Fiber::ask(request);
  }

  template <class T>
  [[nodiscard]] T get(const T& place) const {
    announce(Act::read, &place, sizeof(T));  // NOLINT(bugprone-sizeof-expression): T may be a pointer.
    return place;
  }

  template <class T>
  void set(T& place, std::type_identity_t<T> value) const {
    announce(Act::write, &place, sizeof(T));  // NOLINT(bugprone-sizeof-expression): likewise.
    place = value;
  }

  void copy(void* to, const void* from, std::size_t size) const {
    announce(Act::write, to, size, abi::Writer::memcpy);
    announce(Act::read, from, size);
    std::memmove(to, from, size);
  }

  void fill(void* to, int byte, std::size_t size) const {
    announce(Act::write, to, size);
    std::memset(to, byte, size);
  }

  /// An atomic access to 4 bytes, on their latest value, which it returns. A trace shows it as `label`.
  std::uint32_t atomic(const char* label, Act act, const volatile void* word,
                       Order order,  // NOLINT(modernize-use-nodiscard)
                       std::uint32_t operand = 0, std::uint32_t expected = 0) const {
    Request request{.act = act,
                    .order = order,
                    .size = 4,
                    .address = const_cast<void*>(word),
                    .pc = pc,
                    .operand = operand,
                    .expected = expected,
                    .label = label};
    Fiber::ask(request);
    return static_cast<std::uint32_t>(request.result);
  }

  [[nodiscard]] void* allocate(std::size_t size, std::size_t alignment = 16) const {
    Request request{
        .act = Act::allocate, .pc = pc, .operand = std::max<std::size_t>(size, 1), .expected = alignment};
    Fiber::ask(request);
    return request.address;
  }

  void release(void* block) const {
    Request request{.act = Act::release, .address = block, .pc = pc};
    if (block != nullptr) Fiber::ask(request);
  }

  void tell(Act act, const char* label) const {
    Request request{.act = act, .pc = pc, .label = label};
    Fiber::ask(request);
  }
  /// It does not return. `what` follows "calls".
  void refuse(const char* what) const { tell(Act::refuse, what); }
};

}  // namespace bhat::exploration
