#pragma once

#include <memory>
#include <string>
#include <vector>

#include "explore/runtime/subject_library.hpp"

namespace bhat::loading {
class DebugFile;
}

namespace bhat::exploration {

/// Source lines and the names of members, from the library's DWARF. What it cannot find is empty.
class DebugInfo {
 public:
  struct Place {
    std::string file;  ///< Without its folder.
    int line = 0;
    int column = 0;
    auto operator<=>(const Place&) const = default;
  };

  explicit DebugInfo(const Library& library);

  /// Of the call that returns to `pc`: the innermost place that is not in the standard library, or in bhat.
  [[nodiscard]] Place place_of(const void* pc) const;
  /// `four_slot.hpp:22`
  [[nodiscard]] std::string where(const void* pc) const;
  /// The innermost line of each file that it was inlined through, outermost first. Of the standard library,
  /// there is only the file that was entered, unless that is for a plain atomic or lock.
  [[nodiscard]] std::vector<std::string> lines_to(const void* pc) const;
  /// Whether it is inside libstdc++'s `atomic<shared_ptr>::load`.
  [[nodiscard]] bool is_in_a_shared_ptr_load(const void* pc) const;

  /// The smallest member that holds these bytes of the type that `anchor` takes a pointer to: `data[0][1]`.
  [[nodiscard]] std::string member(void (*anchor)(), std::size_t offset, std::size_t size) const;

  /// The same in a global or static variable: `ring.head`.
  [[nodiscard]] std::string global(const void* start, std::size_t size) const;

  struct Block {
    std::string type;    ///< Without its template's arguments.
    std::string member;  ///< `.next`, `[3].key`.
  };
  /// Those bytes of a heap block that was allocated at `pc`.
  [[nodiscard]] Block member_of_block(void (*anchor)(), const void* pc, std::size_t block_size,
                                      std::size_t offset, std::size_t size) const;

 private:
  struct Globals;

  std::uintptr_t base_;
  std::shared_ptr<loading::DebugFile> file_;
  mutable std::shared_ptr<Globals> globals_;  // Read when first needed.
};

}  // namespace bhat::exploration
