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
      {"spsc-ring", "a ring for one producer and one consumer"},
      {"spsc-ring-faulty", "a slot is handed back before it is copied", Kind::torn},
      {"mpmc-queue", "a bounded queue for many producers and consumers, by tickets"},
      {"mpmc-queue-faulty", "two consumers can take one ticket", Kind::not_linearizable},
      {"rdcss", "restricted double-compare single-swap, with helping and hazard pointers"},
      {"rdcss-faulty", "no descriptor: it compares, and then swaps", Kind::not_linearizable},
      {"union-find", "TEST, EQUATE and CLEANUP on a forest, with a readers-writers lock"},
      {"union-find-faulty", "roots are connected without the lock", Kind::not_linearizable},
      {"findp", "two searches for the least match, each with a top of its own"},
      {"findp-faulty", "one top, which both searches store to", Kind::not_linearizable},
      {"sieve", "Eratosthenes' sieve on a shared bit mask"},
      {"sieve-faulty", "bits are cleared by a load and a store", Kind::not_linearizable},
      {"one-place-buffer", "one value and a flag; each side waits its turn"},
      {"one-place-buffer-faulty", "the flag is raised before the value is there", Kind::not_linearizable},
  };
  return all;
}

const Builtin* find_builtin(std::string_view name) {
  const auto found = std::ranges::find(builtins(), name, &Builtin::name);
  return found != builtins().end() ? &*found : nullptr;
}

}  // namespace bhat
