#include <bhat/death.hpp>

#include <fmt/format.h>

#include <cstring>

namespace bhat {

std::string describe(const Death& death) {
  if (death.signal == 0) return fmt::format("exit({})", death.exit_status);
  const char* abbreviation = sigabbrev_np(death.signal);
  if (abbreviation == nullptr) return fmt::format("signal {}", death.signal);
  return fmt::format("SIG{} ({})", abbreviation, sigdescr_np(death.signal));
}

}  // namespace bhat
