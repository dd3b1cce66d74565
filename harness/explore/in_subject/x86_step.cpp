// Turns a translated x86 instruction into a Request. It is compiled into each subject that has one, and is
// not instrumented. A move is relaxed and a locked instruction seq_cst, which is exact under sc and tso.
#ifdef __x86_64__
#include <bhat/detail/request.hpp>
#include <bhat/detail/x86_step.hpp>

namespace {

using bhat::abi::Act;
using bhat::abi::Bits;
using bhat::abi::Order;
using bhat::abi::Request;
using bhat::abi::X86Act;

// As bhat_x86_step leaves it.
struct Stack {
  std::uint64_t r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax, rbx, flags;
  const void* pc;
  bhat::abi::X86Step step;
};

Request ask(const Stack& stack, Act act, Bits operand = 0, Bits expected = 0, const char* label = nullptr) {
  Request request;
  request.act = act;
  const bool relaxed = act == Act::load || act == Act::store || stack.step.act == X86Act::store_fence;
  request.order = request.failure = relaxed ? Order::relaxed : Order::seq_cst;
  request.writer = bhat::abi::Writer::x86_instruction;
  request.size = stack.step.size;
  request.address = request.size > 0 ? stack.step.address : nullptr;
  request.pc = stack.pc;
  request.operand = operand & bhat::abi::mask_of(request.size);
  request.expected = expected & bhat::abi::mask_of(request.size);
  request.label = label;
  bhat_hook(request);
  return request;
}

// A bit number past the operand's width reaches into other words.
Bits bit_of(const Stack& stack) {
  if (stack.step.value >= 8U * stack.step.size)
    ask(stack, Act::refuse_instruction, 0, 0, "a bit test outside its operand");
  return Bits{1} << stack.step.value % 64;
}

Bits negate(const Stack& stack) {
  for (Bits guess = 0;;) {
    const Request done = ask(stack, Act::cas, -guess, guess);
    if (done.wrote != 0) return guess;
    guess = done.result;
  }
}

// cmpxchg16b cannot be run again on the stack, which may not be aligned for it.
void compare_exchange_pair(Stack& stack) {
  constexpr std::uint64_t kZeroFlag = 1 << 6;
  const unsigned width = 4U * stack.step.size;
  const Bits half = bhat::abi::mask_of(stack.step.size / 2);
  const auto pair = [&](std::uint64_t high, std::uint64_t low) { return Bits{high} << width | (low & half); };
  const Request done = ask(stack, Act::cas, pair(stack.rcx, stack.rbx), pair(stack.rdx, stack.rax));
  stack.flags = done.wrote != 0 ? stack.flags | kZeroFlag : stack.flags & ~kZeroFlag;
  if (done.wrote != 0) return;
  stack.rax = static_cast<std::uint64_t>(done.result & half);
  stack.rdx = static_cast<std::uint64_t>(done.result >> width);
}

Bits perform(Stack& stack) {
  const std::uint64_t value = stack.step.value;
  switch (stack.step.act) {
    case X86Act::load:
      return ask(stack, Act::load).result;
    case X86Act::store:
      return ask(stack, Act::store, value).result;
    case X86Act::exchange:
      return ask(stack, Act::exchange, value).result;
    case X86Act::add:
      return ask(stack, Act::add, value).result;
    case X86Act::subtract:
      return ask(stack, Act::subtract, value).result;
    case X86Act::bit_and:
      return ask(stack, Act::bit_and, value).result;
    case X86Act::bit_or:
      return ask(stack, Act::bit_or, value).result;
    case X86Act::bit_xor:
      return ask(stack, Act::bit_xor, value).result;
    case X86Act::set_bit:
      return ask(stack, Act::bit_or, bit_of(stack)).result;
    case X86Act::clear_bit:
      return ask(stack, Act::bit_and, ~bit_of(stack)).result;
    case X86Act::flip_bit:
      return ask(stack, Act::bit_xor, bit_of(stack)).result;
    case X86Act::negate:
      return negate(stack);
    case X86Act::compare_exchange:
      return ask(stack, Act::cas, value, stack.rax).result;
    case X86Act::compare_exchange_pair:
      compare_exchange_pair(stack);
      return 0;
    case X86Act::fence:
    case X86Act::store_fence:
      return ask(stack, Act::fence).result;
    case X86Act::read_clock: {
      const auto now = static_cast<std::uint64_t>(ask(stack, Act::clock, 0, 0, "read the clock").result);
      // Only static initialisers and models run outside the exploration, and get no answer.
      const std::uint64_t ticks = now != 0 ? now : __builtin_ia32_rdtsc();
      stack.rax = ticks & 0xFFFF'FFFF;
      stack.rdx = ticks >> 32;
      return 0;
    }
    default:
      return ask(stack, Act::refuse_instruction, 0, 0, static_cast<const char*>(stack.step.address)).result;
  }
}

}  // namespace

extern "C" [[gnu::used, gnu::visibility("hidden")]] void bhat_x86_perform(void* saved) {
  Stack& stack = *static_cast<Stack*>(saved);
  stack.step.value = static_cast<std::uint64_t>(perform(stack));
}

asm(R"(
  .pushsection .text
  .globl bhat_x86_step
  .hidden bhat_x86_step
bhat_x86_step:
  pushfq
  .irp name, rbx, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
  push %\name
  .endr
  mov %rsp, %rbx
  sub $256, %rsp
  and $-16, %rsp
  .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
  movaps %xmm\number, 16 * \number(%rsp)
  .endr
  mov %rbx, %rdi
  call bhat_x86_perform
  .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
  movaps 16 * \number(%rsp), %xmm\number
  .endr
  mov %rbx, %rsp
  .irp name, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax, rbx
  pop %\name
  .endr
  popfq
  ret
  .popsection
)");
#endif
