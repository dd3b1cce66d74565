#include <bhat/internal/digest.hpp>

#include <fmt/format.h>
#include <xxhash.h>

namespace bhat {

std::string digest(std::string_view bytes) {
  return fmt::format("{:0{}x}", XXH3_64bits(bytes.data(), bytes.size()), kDigestLength);
}

}  // namespace bhat
