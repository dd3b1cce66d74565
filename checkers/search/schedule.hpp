#pragma once

#include <bhat/model.hpp>

#include <span>

#include "witness/shrink.hpp"

namespace bhat::search {

/// What the search needs to know of one operation.
struct Role {
  Stamp due = kNever;            ///< Its end, or that of a later operation of its thread if that is sooner.
  std::uint32_t slot = kNobody;  ///< Its bit in a configuration, which another takes over once it is due.
  std::uint32_t follows = kNobody;  ///< The one before it in its thread, if the stamps do not show that.
  std::uint32_t turn = kNobody;     ///< Its place in `Schedule::by_due`.
  Effect effect = Effect::any;
  bool followed = false;
};

/// A history laid out for the search.
struct Schedule {
  /// `operations` are lane by lane, in program order.
  Schedule(std::span<const Operation> operations, const Symbols& symbols, const Model& model);

  std::vector<Role> roles;
  Indexes by_due;    ///< Those that returned.
  Indexes by_begin;  ///< The same ones.
  /// Those that did not and might change the state, in groups of like ones, each by begin.
  std::vector<Indexes> pending;
  std::size_t words = 0;     ///< For a bit for each slot.
  bool accumulates = false;  ///< Some operation does.
};

}  // namespace bhat::search
