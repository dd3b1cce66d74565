#pragma once

#include <set>
#include <unordered_set>

#include "explore/runtime/arena.hpp"
#include "explore/runtime/guessing_code.hpp"

namespace bhat::exploration {

/// Which plain accesses matter to other threads, learnt over all the paths so far. The others commute with
/// every step, and so need not be steps themselves. Whenever it learns more, the search starts again.
class Sharing {
 public:
  enum class Use : std::uint8_t {
    own,
    shared,
    polled,  ///< A loop reads it over and over, so it is a step even under a model where no plain access is.
    racing,  ///< Plain accesses race on it.
    // The rest are not of each byte.
    freed,     ///< Blocks of this size are freed, so an allocation of one is a step: it may get such a block.
    variable,  ///< Atomics of several sizes use these bytes, which together are one
               ///< variable.
  };

  struct Known {
    std::size_t place;
    std::size_t size;
    Use use;
    auto operator<=>(const Known&) const = default;
  };

  explicit Sharing(const Arena& arena)
      : arena_(arena), pages_(arena.extent() * sizeof(Byte), machine::Mapping::InAChild::copied) {}

  [[nodiscard]] const Arena& arena() const { return arena_; }

  /// Of an access that is about to be made. Throws Restart if that makes any of its bytes shared.
  Use note(int thread, Range range, bool writes, bool atomic);
  /// Throws Restart, unless it is known already.
  void note_polling(Range range);
  /// Of both sides of a race. Throws Restart.
  [[noreturn]] void note_race(Range one, Range other);
  [[nodiscard]] bool is_racing(Range range) const;

  /// Throws Restart, unless it is known already.
  void note_free(std::size_t size);
  [[nodiscard]] bool is_freed(std::size_t size) const { return known_.contains({0, size, Use::freed}); }
  [[nodiscard]] bool has_frees() const { return has_frees_; }

  /// The variable that an atomic access is to: its own bytes, unless it is to a part of a larger one.
  [[nodiscard]] Range variable_of(Range range) const;
  /// Two variables overlap, and are one from now on. Throws Restart, or Unmodelled if that is too large.
  [[noreturn]] void join_variables(Range one, Range other, const void* pc);

  /// Of a plain access to the heap, before `note`. Code that has used shared bytes of one block will likely
  /// do so in the next, and bytes that nothing has touched can be taken as shared with no need to start
  /// again.
  void anticipate(Range range, const void* pc);

  [[nodiscard]] bool is_written_by_another(int thread, const std::byte* byte) const;

  /// What other threads have never been seen to do to some bytes.
  enum class Never : std::uint8_t { write, touch, demand_the_latest };
  /// Whether that holds so far. If so, the access at `pc` counts on it, and `note` throws Restart once it
  /// fails.
  bool assume(Never never, int thread, Range range, const void* pc);
  /// Of an access by a lock or the kernel, which takes no old value. Throws Restart if that was assumed away.
  void note_demand_for_the_latest(Range range);

  /// For a replay, whose steps must be the same ones.
  [[nodiscard]] const std::set<Known>& known() const { return known_; }
  /// It anticipates nothing from then on. It ignores what is not in the arena, as may be when the subject has
  /// been built again.
  void learn_for_a_replay(const std::set<Known>& known);

 private:
  struct Byte {
    std::uint8_t users;  // A bit for each thread.
    std::uint8_t writers;
    std::uint8_t ways;
    Use use;
    std::uint8_t assumed;  // A bit for each Never.
    std::uint8_t assumers;
  };

  [[nodiscard]] static bool holds(Never never, unsigned threads, const Byte& byte);
  void learn(const Known& known);
  void check_assumptions(std::size_t place, std::size_t size);

  [[nodiscard]] std::span<Byte> bytes_at(std::size_t place, std::size_t size) const;

  const Arena& arena_;
  machine::Mapping pages_;
  bool has_frees_ = false;
  bool anticipates_ = true;
  std::set<Known> known_;
  std::vector<Known> variables_;
  std::unordered_set<const void*> shares_blocks_;
  GuessingCode assuming_;
};

}  // namespace bhat::exploration
