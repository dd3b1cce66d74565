#include "explore/report/debug_types.hpp"

#include <dwarf.h>
#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace bhat::exploration {
namespace {

using loading::children_of;
using loading::name_of;
using loading::number_at;

bool is_opaque(std::string_view type) {
  return type.starts_with("Payload<") || type.starts_with("atomic<std::shared_ptr") ||
         type.ends_with("mutex") || type == "condition_variable" || type.starts_with("pthread_");
}

std::string path_in(Dwarf_Die type, std::size_t offset, std::size_t size, bool named = true);

std::string path_in_array(Dwarf_Die array, std::size_t offset, std::size_t size) {
  const std::optional<Dwarf_Die> element = type_of(array);
  std::string path;
  std::size_t stride = size_of(array);
  for (const Dwarf_Die& dimension : children_of(array)) {
    stride /= std::max<Dwarf_Word>(
        1,
        number_at(dimension, DW_AT_count).value_or(number_at(dimension, DW_AT_upper_bound).value_or(0) + 1));
    if (stride == 0 || offset % stride + size > stride) return path;
    path += fmt::format("[{}]", offset / stride);
    offset %= stride;
  }
  return element ? path + path_in(*element, offset, size) : path;
}

std::string path_in(Dwarf_Die type, std::size_t offset, std::size_t size, bool named) {
  if (dwarf_tag(&type) == DW_TAG_array_type) return path_in_array(type, offset, size);
  if (is_opaque(name_of(type))) return "";
  std::vector<Dwarf_Die> members = children_of(type);
  std::erase_if(members,
                [](const Dwarf_Die& member) { return !number_at(member, DW_AT_data_member_location); });
  for (const Dwarf_Die& member : members) {
    const std::size_t start = *number_at(member, DW_AT_data_member_location);
    const std::optional<Dwarf_Die> inner = type_of(member);
    if (!inner || offset < start || offset - start + size > size_of(*inner)) continue;
    // The only member of a wrapper would add nothing to a name.
    const std::string_view name = name_of(member);
    const bool silent =
        name.empty() ||
        (size_of(*inner) == size_of(type) &&
         (name.starts_with("_M_") || name.starts_with("__") || (named && members.size() == 1)));
    const std::string rest = path_in(*inner, offset - start, size, named || !name.empty());
    if (!named && !name.empty() && rest.empty()) return fmt::format(".{}", name);
    if (!name.empty() || !rest.empty()) return silent ? rest : fmt::format(".{}{}", name, rest);
  }
  return "";
}

bool is_a_class(Dwarf_Die entry) {
  return dwarf_tag(&entry) == DW_TAG_structure_type || dwarf_tag(&entry) == DW_TAG_class_type;
}

}  // namespace

std::optional<Dwarf_Die> type_of(Dwarf_Die entry) {
  Dwarf_Attribute attribute;
  Dwarf_Die type;
  if (dwarf_formref_die(dwarf_attr_integrate(&entry, DW_AT_type, &attribute), &type) == nullptr ||
      dwarf_peel_type(&type, &type) != 0)
    return std::nullopt;
  return type;
}

std::size_t size_of(Dwarf_Die type) {
  Dwarf_Word size = 0;
  dwarf_aggregate_size(&type, &size);
  return size;
}

std::string_view name_without_arguments(Dwarf_Die entry) {
  const std::string_view name = name_of(entry);
  return name.substr(0, name.find('<'));
}

std::string member_of(Dwarf_Die type, std::size_t offset, std::size_t size) {
  return path_in(type, offset, size, false);
}

std::string member_of_variable(Dwarf_Die type, std::size_t offset, std::size_t size) {
  return path_in(type, offset, size, true);
}

std::vector<Dwarf_Die> types_pointed_to(std::span<const Dwarf_Die> entries) {
  std::vector<Dwarf_Die> found;
  std::set<Dwarf_Off> seen;
  for (std::vector<Dwarf_Die> open(entries.begin(), entries.end()); !open.empty();) {
    Dwarf_Die entry = open.back();
    open.pop_back();
    if (!seen.insert(dwarf_dieoffset(&entry)).second) continue;
    if (const std::optional<Dwarf_Die> type = type_of(entry)) {
      open.push_back(*type);
      if (dwarf_tag(&entry) == DW_TAG_pointer_type) found.push_back(*type);
    }
    if (!is_a_class(entry)) continue;
    for (const Dwarf_Die& member : children_of(entry)) {
      if (number_at(member, DW_AT_data_member_location)) open.push_back(member);
    }
  }
  return found;
}

std::vector<Dwarf_Die> classes_in(std::span<const Dwarf_Die> entries) {
  std::vector<Dwarf_Die> found;
  for (std::vector<Dwarf_Die> open(entries.begin(), entries.end()); !open.empty();) {
    const std::vector<Dwarf_Die> children = children_of(open.back());
    open.pop_back();
    for (Dwarf_Die child : children) {
      if (is_a_class(child)) found.push_back(child);
      if (is_a_class(child) || dwarf_tag(&child) == DW_TAG_namespace) open.push_back(child);
    }
  }
  return found;
}

}  // namespace bhat::exploration
