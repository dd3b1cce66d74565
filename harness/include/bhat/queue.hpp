// The one header that a ring or a queue includes. C++17. docs/queues.md is its manual.
//
//   template <class T>                      // T is trivially copyable; bhat picks its sizes
//   struct Mine {                           // default-constructed, and empty
//     bool push(const T& value);            // false: full. Or void. Or size_t push(const T*, size_t count)
//     bool pop(T& out);                     // false: empty.         Or size_t pop(T*, size_t count)
//   };                                      // each may take a leading int producer or int consumer
//   BHAT_QUEUE(Mine, "mine");
//
// Optional members:
//   static constexpr int max_producers = 1, max_consumers = 1;
//   static constexpr std::size_t capacity = ...;        // a push may be refused only when so many are inside
//   static constexpr bhat::Ordering ordering = bhat::Ordering::fifo;
//   static constexpr bool may_fail_spuriously = false;  // in a call that overlaps another
//   static constexpr bool overwrites = false;           // a push to a full queue drops the oldest value
//   static constexpr bool producer_never_waits = false, consumer_never_waits = false;
//   static constexpr bool producer_is_real_time = false, consumer_is_real_time = false;
//   void enter_thread(), leave_thread();                // as for an ACM
#pragma once

#include <bhat/detail/queue_burst.hpp>
#include <bhat/detail/queue_interface.hpp>
#include <bhat/subject.hpp>

namespace bhat {
namespace detail {

template <class S, class T>
[[gnu::always_inline]] inline std::size_t push_once(void* object, int producer, void* values,
                                                    std::size_t count) {
  return detail::push(*static_cast<S*>(object), producer, static_cast<const T*>(values), count);
}

template <class S, class T>
[[gnu::always_inline]] inline std::size_t pop_once(void* object, int consumer, void* out, std::size_t count) {
  return detail::pop(*static_cast<S*>(object), consumer, static_cast<T*>(out), count);
}

/// One thread's calls, inlined into its bursts.
template <abi::MoveValues Once>
struct Mover {
  [[gnu::always_inline]] std::size_t operator()(void* values, std::size_t count) const {
    return Once(object, who, values, count);
  }
  void* object;
  int who;
};

template <class S, class T>
std::uint32_t push_burst(abi::Side& side, std::uint32_t count) {
  return QueueBurst(side, count, sizeof(T), kPushesBatches<S, T>)
      .push(Mover<push_once<S, T>>{side.object, side.writer});
}

template <class S, class T>
std::uint32_t pop_burst(abi::Side& side, std::uint32_t count) {
  return QueueBurst(side, count, sizeof(T), kPopsBatches<S, T>)
      .pop(Mover<pop_once<S, T>>{side.object, side.reader});
}

template <class S, class T>
struct AsQueue {
  static void complete(abi::Instance& instance) {
    if constexpr (fits_as_a_queue<S, T>()) {
      add_roles_of_queue<S>(instance);
      instance.queue = queue_of<S, T>();
      instance.construct = [](void* object, std::size_t /*payload*/) { ::new (object) S(); };
      instance.push_once = push_once<S, T>;
      instance.pop_once = pop_once<S, T>;
#ifndef BHAT_EXPLORE
      instance.write_burst = push_burst<S, T>;
      instance.read_burst = pop_burst<S, T>;
#endif
    }
  }
};

}  // namespace detail

/// Instantiates the hot loops for the queue `Template`, at each payload size.
template <template <class> class Template, class Limits = Payloads<>>
abi::Subject describe_queue(const char* name, Limits /*limits*/ = {}) {
  return detail::describe_as<detail::AsQueue, Template, Limits, BHAT_PAYLOADS>(name);
}

}  // namespace bhat

/// Makes the queue `Template` the subject of this file: BHAT_QUEUE(Template, "name"), and optionally its
/// Payloads.
#define BHAT_QUEUE(Template, ...)          \
  template <class T>                       \
  using BhatSubjectTemplate = Template<T>; \
  BHAT_DETAIL_EXPORT(bhat::describe_queue<BhatSubjectTemplate>(__VA_ARGS__))
