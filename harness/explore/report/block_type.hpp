#pragma once

#include "loading/debug_file.hpp"

namespace bhat::exploration {

/// The type of a heap block, or of its elements. Nothing unless one type alone fits its size, among the first
/// of these that has any: an allocator's, those constructed where it was allocated, those that the `object`
/// leads to, those that the allocating functions return, all classes, and arrays of those that the object
/// leads to.
std::optional<Dwarf_Die> type_of_block(const loading::DebugFile& file, const std::optional<Dwarf_Die>& object,
                                       Dwarf_Addr allocated_at, std::size_t size);

}  // namespace bhat::exploration
