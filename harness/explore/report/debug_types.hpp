// The subject's types, from its DWARF.
#pragma once

#include <span>
#include <string>

#include "loading/debug_file.hpp"

namespace bhat::exploration {

/// Of a variable, a member or a pointer, without typedefs and qualifiers.
std::optional<Dwarf_Die> type_of(Dwarf_Die entry);
std::size_t size_of(Dwarf_Die type);
/// `Node` for `Node<int>`.
std::string_view name_without_arguments(Dwarf_Die entry);

/// The smallest member that holds these bytes: `.data[0][1]`.
std::string member_of(Dwarf_Die type, std::size_t offset, std::size_t size);
/// The same, to follow a variable's name. So it is empty for an atomic.
std::string member_of_variable(Dwarf_Die type, std::size_t offset, std::size_t size);

/// What the pointers among these variables, members or types lead to, directly or through others.
std::vector<Dwarf_Die> types_pointed_to(std::span<const Dwarf_Die> entries);
/// Every class that is defined below these entries.
std::vector<Dwarf_Die> classes_in(std::span<const Dwarf_Die> entries);

}  // namespace bhat::exploration
