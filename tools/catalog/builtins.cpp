#include "catalog/builtins.hpp"

#include <algorithm>
#include <vector>

namespace bhat {

std::span<const Builtin> builtins() {
  static const std::vector<Builtin> all{
      {"four-slot", "Simpson's four-slot, with seq_cst control bits"},
      {"four-slot-fenced", "the four-slot with one fence a side"},
      {"n-slot", "three slots and an atomic claim: the intermediate ACM"},
      {"sequence", "every value ever written: the abstract ACM"},
      {"triple-buffer", "three buffers that change hands by exchange"},
      {"seqlock", "one copy and a count; readers retry"},
      {"multi-reader", "wait-free for up to 8 readers"},
      {"mutex", "one copy under a lock"},
      {"one-slot", "one copy and no protection", Kind::torn},
      {"two-slot", "two slots in turn; the writer can lap the reader", Kind::torn},
      {"three-slot-split", "n-slot with the claim in two steps", Kind::torn},
      {"four-slot-acqrel", "the four-slot with only release and acquire", Kind::torn},
      {"stale-cache", "every other read repeats the last answer", Kind::stale},
      {"two-copies", "two buffers written in turn and read in turn", Kind::inversion},
  };
  return all;
}

const Builtin* find_builtin(std::string_view name) {
  const auto found = std::ranges::find(builtins(), name, &Builtin::name);
  return found != builtins().end() ? &*found : nullptr;
}

}  // namespace bhat
