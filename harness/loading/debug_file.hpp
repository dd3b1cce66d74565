// A library's DWARF.
#pragma once

#include <elfutils/libdw.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

namespace bhat::loading {

class DebugFile {
 public:
  struct Frame {
    std::string function;
    std::string file;  ///< Without its folder.
    int line = 0;
    int column = 0;
    bool is_users = false;  ///< It is not in a standard library, or in bhat.
  };

  /// A file with no debug information has no frames.
  explicit DebugFile(const std::filesystem::path& file);

  /// The calls that were inlined at that address of the file, innermost first, and the function that holds
  /// them.
  [[nodiscard]] std::vector<Frame> frames_at(Dwarf_Addr address) const;
  /// Their entries, outermost first.
  [[nodiscard]] std::vector<Dwarf_Die> scopes_at(Dwarf_Addr address) const;
  [[nodiscard]] std::vector<Dwarf_Die> units() const;

 private:
  [[nodiscard]] std::optional<Dwarf_Die> unit_at(Dwarf_Addr address) const;

  std::shared_ptr<Dwarf> dwarf_;
};

std::vector<Dwarf_Die> children_of(Dwarf_Die parent);
std::optional<Dwarf_Word> number_at(Dwarf_Die entry, unsigned name);
std::string_view name_of(Dwarf_Die entry);

}  // namespace bhat::loading
