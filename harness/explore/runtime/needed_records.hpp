#pragma once

#include "explore/runtime/arena.hpp"
#include "explore/runtime/guessing_code.hpp"

namespace bhat::exploration {

/// Which past accesses the C++ model must remember, learnt over all the paths so far. A record that nothing
/// will consult only keeps equal states apart: each failed turn of a loop would leave one. When a record that
/// was left out could have mattered, the search starts again.
class NeededRecords {
 public:
  explicit NeededRecords(const Arena& arena)
      : arena_(arena), pages_(arena.extent() * sizeof(Byte), machine::Mapping::InAChild::copied) {}

  /// Whether a later access could race with this one. One that `sets_up` a block, before any other thread can
  /// know of it, races with no earlier access. May throw Restart.
  bool for_races(const Request& request, bool writes, bool sets_up);

  /// Whether a later store could pass a relaxed load that is being made.
  bool for_load_buffering();
  /// Of a store that is no release, to where another thread could see it. May throw Restart.
  void note_passing_store();

 private:
  // Each has a bit for each kind of access.
  struct Byte {
    std::uint8_t made;
    std::uint8_t left_out;
  };

  const Arena& arena_;
  machine::Mapping pages_;
  GuessingCode leaving_out_;
  bool stores_pass_ = false;
  bool left_out_a_load_ = false;
};

}  // namespace bhat::exploration
