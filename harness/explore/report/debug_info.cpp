#include "explore/report/debug_info.hpp"

#include <dwarf.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "explore/report/block_type.hpp"
#include "explore/report/debug_types.hpp"

namespace bhat::exploration {
namespace {

using loading::children_of;
using Frame = loading::DebugFile::Frame;

std::optional<Dwarf_Die> object_type(const loading::DebugFile& file, std::uintptr_t anchor) {
  const std::vector<Dwarf_Die> scopes = file.scopes_at(anchor);
  for (Dwarf_Die parameter : scopes.empty() ? scopes : children_of(scopes[0])) {
    const std::optional<Dwarf_Die> pointer =
        dwarf_tag(&parameter) == DW_TAG_formal_parameter ? type_of(parameter) : std::nullopt;
    if (const std::optional<Dwarf_Die> type = pointer ? type_of(*pointer) : std::nullopt) return type;
  }
  return std::nullopt;
}

// Nothing for one that is in a register, on a stack or thread_local.
std::optional<Dwarf_Addr> fixed_address_of(Dwarf_Die variable) {
  Dwarf_Attribute location;
  Dwarf_Op* steps = nullptr;
  std::size_t count = 0;
  if (dwarf_attr(&variable, DW_AT_location, &location) == nullptr ||
      dwarf_getlocation(&location, &steps, &count) != 0 || count != 1)
    return std::nullopt;
  if (steps->atom == DW_OP_addr) return steps->number;
  Dwarf_Attribute indexed;
  Dwarf_Addr address = 0;
  if (steps->atom != DW_OP_addrx || dwarf_getlocation_attr(&location, steps, &indexed) != 0 ||
      dwarf_formaddr(&indexed, &address) != 0)
    return std::nullopt;
  return address;
}

void add_globals_in(const Dwarf_Die& scope, std::map<Dwarf_Addr, Dwarf_Die>& globals) {
  for (Dwarf_Die child : children_of(scope)) {
    const int tag = dwarf_tag(&child);
    if (tag == DW_TAG_namespace || tag == DW_TAG_subprogram || tag == DW_TAG_lexical_block)
      add_globals_in(child, globals);
    if (tag != DW_TAG_variable) continue;
    if (const std::optional<Dwarf_Addr> address = fixed_address_of(child)) globals.emplace(*address, child);
  }
}

}  // namespace

struct DebugInfo::Globals {
  std::map<Dwarf_Addr, Dwarf_Die> by_address;
};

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

std::string DebugInfo::global(const void* start, std::size_t size) const {
  if (!globals_) {
    globals_ = std::make_shared<Globals>();
    for (const Dwarf_Die& unit : file_->units()) add_globals_in(unit, globals_->by_address);
  }
  const Dwarf_Addr address = reinterpret_cast<std::uintptr_t>(start) - base_;
  const auto after = globals_->by_address.upper_bound(address);
  if (after == globals_->by_address.begin()) return "";
  const auto& [first, variable] = *std::prev(after);
  const std::optional<Dwarf_Die> type = type_of(variable);
  if (!type || loading::name_of(variable).empty() || address - first + size > size_of(*type)) return "";
  // Variables of one name, in different scopes, are numbered.
  const std::string_view name = loading::name_of(variable);
  const auto is_a_namesake = [&](const auto& other) { return loading::name_of(other.second) == name; };
  const auto number = std::count_if(globals_->by_address.begin(), after, is_a_namesake);
  const bool is_alone = std::ranges::count_if(globals_->by_address, is_a_namesake) == 1;
  return fmt::format("{}{}{}", name, is_alone ? "" : fmt::format("#{}", number),
                     member_of_variable(*type, address - first, size));
}

DebugInfo::Block DebugInfo::member_of_block(void (*anchor)(), const void* pc, std::size_t block_size,
                                            std::size_t offset, std::size_t size) const {
  const std::optional<Dwarf_Die> type =
      type_of_block(*file_, object_type(*file_, reinterpret_cast<std::uintptr_t>(anchor) - base_),
                    reinterpret_cast<std::uintptr_t>(pc) - base_ - 1, block_size);
  if (!type) return {};
  const std::size_t stride = size_of(*type);
  const std::string index = stride < block_size && size <= stride ? fmt::format("[{}]", offset / stride) : "";
  return {std::string(name_without_arguments(*type)), index + member_of(*type, offset % stride, size)};
}

}  // namespace bhat::exploration
