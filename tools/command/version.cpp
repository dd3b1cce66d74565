#include "command/subcommands/version.hpp"

namespace bhat::cli {

const char* version() {
  return BHAT_VERSION
      " (commit "
#include "commit.inc"
      ")";
}

}  // namespace bhat::cli
