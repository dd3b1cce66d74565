// What translated x86 instructions hand to `bhat_x86_step`, which does their memory access for them.
#pragma once

#include <cstdint>

namespace bhat::abi {

enum class X86Act : std::uint8_t {
  load,
  store,
  exchange,
  add,
  subtract,
  bit_and,
  bit_or,
  bit_xor,
  set_bit,
  clear_bit,
  flip_bit,
  negate,
  compare_exchange,
  compare_exchange_pair,
  fence,
  store_fence,
  read_clock,
  refuse,
};

/// It lies at the top of the stack at the call, which changes no register but those that the instruction
/// would.
struct X86Step {
  std::uint64_t value;  ///< The operand; afterwards, what memory held.
  void* address;        ///< For `refuse`, the text of the instruction.
  X86Act act;
  std::uint8_t size;
};

}  // namespace bhat::abi
