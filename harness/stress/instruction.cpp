#include "stress/instruction.hpp"

#include <cstdlib>

#if defined(__x86_64__)
#include <Zydis/Zydis.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <ucontext.h>

#include <array>
#include <span>
#endif

#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define BHAT_UNDER_TSAN
#endif
#endif

namespace bhat::stress {

#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(BHAT_UNDER_TSAN)

namespace {

using Does = NextInstruction::Does;

constexpr greg_t kTrapFlag = 0x100;

const greg_t* registers_of(const void* context) {
  return static_cast<const ucontext_t*>(context)->uc_mcontext.gregs;
}

template <class T>
const T* pointer_in(greg_t value) {
  return reinterpret_cast<const T*>(value);  // NOLINT(performance-no-int-to-ptr): registers hold numbers.
}

std::uintptr_t value_of(ZydisRegister name, const greg_t* registers) {
  // In Zydis's order, from rax.
  constexpr std::array kPlaces{REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
                               REG_R8,  REG_R9,  REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15};
  return name >= ZYDIS_REGISTER_RAX && name <= ZYDIS_REGISTER_R15
             ? registers[kPlaces[name - ZYDIS_REGISTER_RAX]]
             : 0;
}

Does system_call(const greg_t* registers) {
  const greg_t number = registers[REG_RAX];
  if (number == SYS_sched_yield || number == SYS_nanosleep || number == SYS_clock_nanosleep)
    return Does::yield;
  if (number != SYS_futex) return Does::unknown;
  const greg_t command = registers[REG_RSI] & FUTEX_CMD_MASK;
  if (command == FUTEX_WAKE || command == FUTEX_UNLOCK_PI) return Does::nothing_shared;
  if (command == FUTEX_LOCK_PI)
    return *pointer_in<volatile std::uint32_t>(registers[REG_RDI]) != 0 ? Does::sleep : Does::nothing_shared;
  if (command != FUTEX_WAIT && command != FUTEX_WAIT_BITSET) return Does::unknown;
  return *pointer_in<volatile std::uint32_t>(registers[REG_RDI]) ==
                 static_cast<std::uint32_t>(registers[REG_RDX])
             ? Does::sleep
             : Does::nothing_shared;
}

}  // namespace

bool can_step() { return true; }

// The first trap comes after the jump, so no step is spent on bhat's own code.
[[gnu::naked]] std::uintptr_t call_stepped(std::uintptr_t /*first*/, std::uintptr_t /*second*/,
                                           std::uintptr_t /*third*/, std::uintptr_t /*fourth*/,
                                           std::uintptr_t /*function*/) {
  asm("pushfq; orq $0x100, (%rsp); popfq; jmp *%r8");
}

void set_stepping(void* context, bool on) {
  greg_t& flags = static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_EFL];
  flags = on ? flags | kTrapFlag : flags & ~kTrapFlag;
}

bool is_stepping(const void* context) { return (registers_of(context)[REG_EFL] & kTrapFlag) != 0; }

std::uintptr_t stack_pointer(const void* context) { return registers_of(context)[REG_RSP]; }

NextInstruction next_instruction(const void* context, const std::function<bool(std::uintptr_t)>& is_own) {
  const greg_t* registers = registers_of(context);
  ZydisDecoder decoder;
  ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
  ZydisDecodedInstruction instruction;
  std::array<ZydisDecodedOperand, ZYDIS_MAX_OPERAND_COUNT> operands;
  // It reads no further than the instruction goes.
  if (ZYAN_FAILED(ZydisDecoderDecodeFull(&decoder, pointer_in<void>(registers[REG_RIP]),
                                         ZYDIS_MAX_INSTRUCTION_LENGTH, &instruction, operands.data())))
    return {};
  if (instruction.mnemonic == ZYDIS_MNEMONIC_SYSCALL) return {system_call(registers)};
  // A saved trap flag would come back when it is not wanted.
  if (instruction.mnemonic == ZYDIS_MNEMONIC_PUSHFQ) return {Does::unknown};
  if (instruction.mnemonic == ZYDIS_MNEMONIC_NOP || instruction.meta.branch_type != ZYDIS_BRANCH_TYPE_NONE)
    return {};

  for (const ZydisDecodedOperand& operand : std::span(operands).first(instruction.operand_count)) {
    if (operand.type != ZYDIS_OPERAND_TYPE_MEMORY || operand.mem.type != ZYDIS_MEMOP_TYPE_MEM ||
        operand.mem.segment == ZYDIS_REGISTER_FS || operand.mem.base == ZYDIS_REGISTER_RSP)
      continue;
    const std::uintptr_t base = operand.mem.base == ZYDIS_REGISTER_RIP
                                    ? registers[REG_RIP] + instruction.length
                                    : value_of(operand.mem.base, registers);
    const std::uintptr_t address =
        base + value_of(operand.mem.index, registers) * operand.mem.scale + operand.mem.disp.value;
    if (!is_own(address)) return {Does::access, address};
  }
  return {};
}

#else

bool can_step() { return false; }
std::uintptr_t call_stepped(std::uintptr_t /*first*/, std::uintptr_t /*second*/, std::uintptr_t /*third*/,
                            std::uintptr_t /*fourth*/, std::uintptr_t /*function*/) {
  std::abort();
}
void set_stepping(void* /*context*/, bool /*on*/) {}
bool is_stepping(const void* /*context*/) { return false; }
std::uintptr_t stack_pointer(const void* /*context*/) { return 0; }
NextInstruction next_instruction(const void* /*context*/,
                                 const std::function<bool(std::uintptr_t)>& /*is_own*/) {
  return {};
}

#endif

}  // namespace bhat::stress
