#include "explore/runtime/stall_watch.hpp"

#include <algorithm>

#include "explore/runtime/snapshot.hpp"

namespace bhat::exploration {
namespace {

std::uint64_t digest_of(const mcontext_t& registers, Range stack) {
#ifdef __x86_64__
  const auto top = static_cast<std::uintptr_t>(registers.gregs[REG_RSP]) - 128;  // With its red zone.
  const std::uint64_t seed =
      mix(XXH3_64bits(registers.gregs, sizeof(greg_t) * (REG_EFL + 1)),
          XXH3_64bits(registers.fpregs->_st, sizeof registers.fpregs->_st + sizeof registers.fpregs->_xmm));
#else
  constexpr std::size_t kVectorRegisters = 528;
  const std::uintptr_t top = registers.sp;
  const std::uint64_t seed = mix(XXH3_64bits(registers.regs, sizeof registers.regs), registers.pc,
                                 registers.pstate, XXH3_64bits(registers.__reserved, kVectorRegisters));
#endif
  const std::size_t length = std::min(reinterpret_cast<std::uintptr_t>(stack.end()) - top, stack.size);
  return XXH3_64bits_withSeed(stack.end() - length, length, seed);
}

}  // namespace

StallWatch::Finding StallWatch::sample(const ucontext_t& registers, Range stack, const void* from) {
  using std::chrono_literals::operator""ms;
  const std::uint64_t digest = digest_of(registers.uc_mcontext, stack);
  if (std::count(digests_.begin(), digests_.begin() + std::min(samples_, digests_.size()), digest) > 0)
    ++repeats_;
  digests_[samples_++ % digests_.size()] = digest;
  const auto taken = samples_ * kInterval;
  if (repeats_ >= 2 || taken >= (from == known_to_stall ? 20ms : 2000ms)) return Finding::endless;
  return taken >= 100ms && is_out_of_time() ? Finding::out_of_time : Finding::none;
}

StallWatch& stall_watch() {
  static StallWatch watch;
  return watch;
}

}  // namespace bhat::exploration
