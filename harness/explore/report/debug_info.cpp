#include "explore/report/debug_info.hpp"

#include <dwarf.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "explore/report/debug_types.hpp"

namespace bhat::exploration {
namespace {

using loading::children_of;
using Frame = loading::DebugFile::Frame;

std::string_view without_arguments(std::string_view name) { return name.substr(0, name.find('<')); }

std::optional<Dwarf_Die> object_type(const loading::DebugFile& file, std::uintptr_t anchor) {
  const std::vector<Dwarf_Die> scopes = file.scopes_at(anchor);
  for (Dwarf_Die parameter : scopes.empty() ? scopes : children_of(scopes[0])) {
    const std::optional<Dwarf_Die> pointer =
        dwarf_tag(&parameter) == DW_TAG_formal_parameter ? type_of(parameter) : std::nullopt;
    if (const std::optional<Dwarf_Die> type = pointer ? type_of(*pointer) : std::nullopt) return type;
  }
  return std::nullopt;
}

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
      if (type && without_arguments(loading::name_of(*type)) == without_arguments(loading::name_of(child)))
        types.push_back(*type);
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

DebugInfo::DebugInfo(const Library& library)
    : base_(library.base()), file_(std::make_shared<loading::DebugFile>(library.file())) {}

DebugInfo::Place DebugInfo::place_of(const void* pc) const {
  const auto frames = file_->frames_at(reinterpret_cast<std::uintptr_t>(pc) - base_ - 1);
  if (frames.empty()) return {};
  const auto frame =
      std::ranges::find(frames.begin(), frames.end() - 1, true, &loading::DebugFile::Frame::is_users);
  return {frame->file, frame->line, frame->column};
}

std::string DebugInfo::where(const void* pc) const {
  const Place place = place_of(pc);
  return place.file.empty() ? "" : fmt::format("{}:{}", place.file, place.line);
}

std::vector<std::string> DebugInfo::lines_to(const void* pc) const {
  constexpr std::array<std::string_view, 8> kPlainHeaders{"atomic_base.h", "atomic",        "std_mutex.h",
                                                          "mutex",         "shared_mutex",  "unique_lock.h",
                                                          "builtins.h",    "gthr-default.h"};
  std::vector<Frame> frames = file_->frames_at(reinterpret_cast<std::uintptr_t>(pc) - base_ - 1);
  const auto innermost_own = std::ranges::find(frames, true, &Frame::is_users);
  if (innermost_own == frames.end()) return {where(pc)};
  const std::string entered = innermost_own != frames.begin() ? std::prev(innermost_own)->file : "";
  std::vector<std::string> lines;
  std::set<std::string_view> files(kPlainHeaders.begin(), kPlainHeaders.end());
  for (auto frame = frames.begin(); frame != frames.end(); ++frame) {
    if ((frame < innermost_own ? frame->file == entered : frame->is_users) &&
        (files.insert(frame->file).second || frame == innermost_own))
      lines.insert(lines.begin(), fmt::format("{}:{}", frame->file, frame->line));
  }
  return lines;
}

bool DebugInfo::is_in_a_shared_ptr_load(const void* pc) const {
  return std::ranges::any_of(
      file_->frames_at(reinterpret_cast<std::uintptr_t>(pc) - base_ - 1), [](const Frame& frame) {
        return !frame.is_users && frame.file == "shared_ptr_atomic.h" && frame.function == "load";
      });
}

std::string DebugInfo::member(void (*anchor)(), std::size_t offset, std::size_t size) const {
  const std::optional<Dwarf_Die> type = object_type(*file_, reinterpret_cast<std::uintptr_t>(anchor) - base_);
  if (!type) return "";
  const std::string path = member_of(*type, offset, size);
  return path.starts_with('.') ? path.substr(1) : "object" + path;
}

DebugInfo::Block DebugInfo::member_of_block(void (*anchor)(), const void* pc, std::size_t block_size,
                                            std::size_t offset, std::size_t size) const {
  const std::optional<Dwarf_Die> object =
      object_type(*file_, reinterpret_cast<std::uintptr_t>(anchor) - base_);
  const std::vector<Dwarf_Die> reached = object ? types_pointed_to({&*object, 1}) : std::vector<Dwarf_Die>{};
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(pc) - base_ - 1;
  const std::vector<Dwarf_Die> scopes = file_->scopes_at(address);
  std::vector<Dwarf_Die> constructed;
  if (const std::vector<Frame> frames = file_->frames_at(address); !frames.empty() && !scopes.empty())
    add_constructed_in(scopes.back(), frames[0], constructed);
  auto fit = fitting(returned_by(scopes), block_size, true);
  if (fit.empty()) fit = fitting(constructed, block_size, false);
  if (fit.empty()) fit = fitting(reached, block_size, false);
  if (fit.empty()) fit = fitting(types_pointed_to(scopes), block_size, false);
  if (fit.empty()) fit = fitting(classes_in(file_->units()), block_size, false);
  if (fit.empty()) fit = fitting(reached, block_size, true);
  if (fit.size() != 1) return {};
  const auto& [name, type] = *fit.begin();
  const std::size_t stride = size_of(type);
  const std::string index = stride < block_size && size <= stride ? fmt::format("[{}]", offset / stride) : "";
  return {std::string(without_arguments(name)), index + member_of(type, offset % stride, size)};
}

}  // namespace bhat::exploration
