#include "explore/report/block_type.hpp"

#include <dwarf.h>

#include <map>

#include "explore/report/debug_types.hpp"

namespace bhat::exploration {
namespace {

using loading::children_of;
using Frame = loading::DebugFile::Frame;

// What the innermost function returns a pointer to, if it is an allocator's.
std::vector<Dwarf_Die> returned_by(const std::vector<Dwarf_Die>& scopes) {
  const std::optional<Dwarf_Die> pointer = !scopes.empty() && loading::name_of(scopes.back()) == "allocate"
                                               ? type_of(scopes.back())
                                               : std::nullopt;
  const std::optional<Dwarf_Die> type = pointer ? type_of(*pointer) : std::nullopt;
  return type ? std::vector{*type} : std::vector<Dwarf_Die>{};
}

// GCC gives a new-expression's allocation and its constructor one place. Clang puts the second after "new ".
bool is_called_at(const Dwarf_Die& call, const Frame& place) {
  const auto column = static_cast<int>(loading::number_at(call, DW_AT_call_column).value_or(0));
  return loading::number_at(call, DW_AT_call_line) == static_cast<Dwarf_Word>(place.line) &&
         (column == place.column || column == place.column + 4);
}

// The class whose constructor is inlined for the allocation at that place.
void add_constructed_in(const Dwarf_Die& scope, const Frame& place, std::vector<Dwarf_Die>& types) {
  for (Dwarf_Die child : children_of(scope)) {
    if (dwarf_tag(&child) == DW_TAG_lexical_block) add_constructed_in(child, place, types);
    if (dwarf_tag(&child) != DW_TAG_inlined_subroutine || !is_called_at(child, place)) continue;
    for (const Dwarf_Die& parameter : children_of(child)) {
      const std::optional<Dwarf_Die> pointer =
          loading::name_of(parameter) == "this" ? type_of(parameter) : std::nullopt;
      const std::optional<Dwarf_Die> type = pointer ? type_of(*pointer) : std::nullopt;
      if (type && name_without_arguments(*type) == name_without_arguments(child)) types.push_back(*type);
    }
  }
}

// One for each name.
std::map<std::string_view, Dwarf_Die> fitting(const std::vector<Dwarf_Die>& types, std::size_t size,
                                              bool as_array) {
  std::map<std::string_view, Dwarf_Die> fit;
  for (const Dwarf_Die& type : types) {
    const std::size_t own = size_of(type);
    if (!loading::name_of(type).empty() && (own == size || (as_array && own > 1 && size % own == 0)))
      fit.emplace(loading::name_of(type), type);
  }
  return fit;
}

}  // namespace

std::optional<Dwarf_Die> type_of_block(const loading::DebugFile& file, const std::optional<Dwarf_Die>& object,
                                       Dwarf_Addr allocated_at, std::size_t size) {
  const std::vector<Dwarf_Die> reached = object ? types_pointed_to({&*object, 1}) : std::vector<Dwarf_Die>{};
  const std::vector<Dwarf_Die> scopes = file.scopes_at(allocated_at);
  std::vector<Dwarf_Die> constructed;
  if (const std::vector<Frame> frames = file.frames_at(allocated_at); !frames.empty() && !scopes.empty())
    add_constructed_in(scopes.back(), frames[0], constructed);
  auto fit = fitting(returned_by(scopes), size, true);
  if (fit.empty()) fit = fitting(constructed, size, false);
  if (fit.empty()) fit = fitting(reached, size, false);
  if (fit.empty()) fit = fitting(types_pointed_to(scopes), size, false);
  if (fit.empty()) fit = fitting(classes_in(file.units()), size, false);
  if (fit.empty()) fit = fitting(reached, size, true);
  return fit.size() == 1 ? std::optional(fit.begin()->second) : std::nullopt;
}

}  // namespace bhat::exploration
