// A subject's conditions, if it has any, for a build that is to be explored.
#pragma once

#include <bhat/detail/interface.hpp>

#include <new>

namespace bhat {

template <class View>
class Conditions;

namespace detail {

template <class S>
using Specify = decltype(&S::specify);
template <class S>
using ActiveView = decltype(std::declval<const S&>().view(std::declval<const Activity&>()));

template <class S>
void anchor(S* /*subject*/) {}

template <class S>
abi::Specification specification_of() {
  abi::Specification specification;
#ifdef BHAT_EXPLORE
  specification.anchor = reinterpret_cast<void (*)()>(&anchor<S>);
  if constexpr (kHas<Specify, S>) {
    using View = typename S::View;
    specification.view_size = sizeof(View);
    specification.view = [](const void* object, [[maybe_unused]] const Activity& activity, void* out) {
      if constexpr (kHas<ActiveView, S>) {
        ::new (out) View(static_cast<const S*>(object)->view(activity));
      } else {
        ::new (out) View(static_cast<const S*>(object)->view());
      }
    };
    specification.list = [](const void* object, void (*add)(void*, const abi::Condition&), void* list) {
      Conditions<View> conditions(add, list);
      static_cast<const S*>(object)->specify(conditions);
    };
  }
#endif
  return specification;
}

}  // namespace detail
}  // namespace bhat
