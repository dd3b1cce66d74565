// Which parts of a register's history can be judged alone.
//
// Leaving out a write can make a good history look bad. But take a part that has, with each operation that
// looks at the register, every change that it could have seen. Any linearization of the whole, less the rest,
// is then a linearization of the part. So if the part fails, the whole does, and for the reason that the part
// shows.
#pragma once

#include <bhat/model.hpp>

#include <map>
#include <optional>

#include "search/schedule.hpp"

namespace bhat::search {

/// The value that the operation leaves if it takes effect. Nothing if it only looks.
std::optional<Value> value_left(const Operation& op, const Symbols& symbols);

class Sources {
 public:
  /// Of the operations that begin by `until`.
  Sources(std::span<const Operation> operations, const Symbols& symbols, Stamp until);

  struct Part {
    std::vector<Operation> operations;
    bool simplified = false;
  };

  /// `chosen` with all that they depend on. A chain of cas can lead back to the start of the history; with
  /// `simplify`, one that is only depended on stands as the write that it implies, and the chain ends there.
  /// Nothing if there would be more than `most`.
  [[nodiscard]] std::optional<Part> close(const Indexes& chosen, bool simplify,
                                          std::size_t most = SIZE_MAX) const;

  /// The last change that has certainly happened before `index`.
  [[nodiscard]] std::uint32_t cover_of(std::uint32_t index) const;

  /// The changes that `index` could have seen, were `cover` the last certain one.
  [[nodiscard]] Indexes visible_to(std::uint32_t index, std::uint32_t cover) const;

  /// The last change that would have suited `index`, had `cover` not come after it.
  [[nodiscard]] std::uint32_t last_covered(std::uint32_t index, std::uint32_t cover) const;

 private:
  [[nodiscard]] bool suits(std::uint32_t change, std::uint32_t index) const;
  [[nodiscard]] std::size_t begun_by(Stamp stamp) const;

  std::span<const Operation> ops_;
  const Symbols& symbols_;
  Indexes changes_;              // Those that returned, by begin.
  std::vector<Stamp> last_end_;  // Of the changes up to each.
  Indexes pending_;
};

}  // namespace bhat::search
