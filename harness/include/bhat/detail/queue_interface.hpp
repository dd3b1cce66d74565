// Which of the permitted shapes a queue has, and what it claims.
#pragma once

#include <bhat/detail/interface.hpp>

namespace bhat::detail {

template <class S, class... Args>
using Push = decltype(std::declval<S&>().push(std::declval<Args>()...));
template <class S, class... Args>
using Pop = decltype(std::declval<S&>().pop(std::declval<Args>()...));

template <class Result>
inline constexpr bool kIsCount = std::is_integral_v<Result> && !std::is_same_v<Result, bool>;

// `Who` is empty, or int.
template <class S, class T, class... Who>
inline constexpr bool kPushesOne = std::is_void_v<TypeOf<Push, S, Who..., const T&>> ||
                                   std::is_same_v<TypeOf<Push, S, Who..., const T&>, bool>;
template <class S, class T, class... Who>
inline constexpr bool kPushesMany = kIsCount<TypeOf<Push, S, Who..., const T*, std::size_t>>;
/// A pop that takes its output by value cannot fill it, and does not count.
template <class S, class T, class... Who>
inline constexpr bool kPopsOne = !kHas<Pop, S, Who..., T> && std::is_same_v<TypeOf<Pop, S, Who..., T&>, bool>;
template <class S, class T, class... Who>
inline constexpr bool kPopsMany = kIsCount<TypeOf<Pop, S, Who..., T*, std::size_t>>;

template <class S, class T>
inline constexpr bool kPushesBatches = kPushesMany<S, T> || kPushesMany<S, T, int>;
template <class S, class T>
inline constexpr bool kPopsBatches = kPopsMany<S, T> || kPopsMany<S, T, int>;

/// `bhat run` shows these messages in place of the compiler's own.
template <class S, class T>
constexpr bool fits_as_a_queue() {
  constexpr bool kConstructs = std::is_default_constructible_v<S>;
  constexpr bool kPushes = kPushesOne<S, T> || kPushesOne<S, T, int> || kPushesBatches<S, T>;
  constexpr bool kPops = kPopsOne<S, T> || kPopsOne<S, T, int> || kPopsBatches<S, T>;
  static_assert(kConstructs, "bhat: give the queue a public constructor that takes nothing");
  static_assert(kPushes,
                "bhat: give the queue a public bool push(const T& value), which may be void, or "
                "std::size_t push(const T* values, std::size_t count)");
  static_assert(kPops,
                "bhat: give the queue a public bool pop(T& out), which returns false if it is empty, or "
                "std::size_t pop(T* out, std::size_t count)");
  return kConstructs && kPushes && kPops;
}

template <class S, class T, class... Who>
[[gnu::always_inline]] inline std::size_t push_one(S& queue, const T& value, Who... who) {
  if constexpr (std::is_void_v<Push<S, Who..., const T&>>) {
    queue.push(who..., value);
    return 1;
  } else {
    return queue.push(who..., value) ? 1 : 0;
  }
}

// One value goes through the plain form, if there is one.

template <class S, class T>
[[gnu::always_inline]] inline std::size_t push(S& queue, [[maybe_unused]] int producer, const T* values,
                                               [[maybe_unused]] std::size_t count) {
  constexpr bool kSingly = kPushesOne<S, T> || kPushesOne<S, T, int>;
  if constexpr (kPushesMany<S, T, int>) {
    if (!kSingly || count > 1) return static_cast<std::size_t>(queue.push(producer, values, count));
  } else if constexpr (kPushesMany<S, T>) {
    if (!kSingly || count > 1) return static_cast<std::size_t>(queue.push(values, count));
  }
  if constexpr (kPushesOne<S, T, int>)
    return push_one(queue, *values, producer);
  else if constexpr (kSingly)
    return push_one(queue, *values);
  else
    return 0;
}

template <class S, class T>
[[gnu::always_inline]] inline std::size_t pop(S& queue, [[maybe_unused]] int consumer, T* out,
                                              [[maybe_unused]] std::size_t count) {
  constexpr bool kSingly = kPopsOne<S, T> || kPopsOne<S, T, int>;
  if constexpr (kPopsMany<S, T, int>) {
    if (!kSingly || count > 1) return static_cast<std::size_t>(queue.pop(consumer, out, count));
  } else if constexpr (kPopsMany<S, T>) {
    if (!kSingly || count > 1) return static_cast<std::size_t>(queue.pop(out, count));
  }
  if constexpr (kPopsOne<S, T, int>)
    return queue.pop(consumer, *out) ? 1 : 0;
  else if constexpr (kSingly)
    return queue.pop(*out) ? 1 : 0;
  else
    return 0;
}

// `member_of(Tag<S>{}, 0, otherwise)` is S::member, if S has it.
template <class S>
struct Tag {};
#define BHAT_DETAIL_OPTIONAL_MEMBER(member)                                                  \
  template <class S, class Default, class = decltype(S::member)>                             \
  constexpr auto member##_of(Tag<S> /*subject*/, int /*preferred*/, Default /*otherwise*/) { \
    return S::member;                                                                        \
  }                                                                                          \
  template <class S, class Default>                                                          \
  constexpr Default member##_of(Tag<S> /*subject*/, long /*fallback*/, Default otherwise) {  \
    return otherwise;                                                                        \
  }
BHAT_DETAIL_OPTIONAL_MEMBER(max_producers)
BHAT_DETAIL_OPTIONAL_MEMBER(max_consumers)
BHAT_DETAIL_OPTIONAL_MEMBER(ordering)
BHAT_DETAIL_OPTIONAL_MEMBER(may_fail_spuriously)
BHAT_DETAIL_OPTIONAL_MEMBER(overwrites)
BHAT_DETAIL_OPTIONAL_MEMBER(producer_never_waits)
BHAT_DETAIL_OPTIONAL_MEMBER(consumer_never_waits)
BHAT_DETAIL_OPTIONAL_MEMBER(producer_is_real_time)
BHAT_DETAIL_OPTIONAL_MEMBER(consumer_is_real_time)
#undef BHAT_DETAIL_OPTIONAL_MEMBER

/// Many queues have a function or a field of that name, which claims nothing.
template <class S>
using StatedCapacity = std::enable_if_t<!std::is_member_pointer_v<decltype(&S::capacity)> &&
                                        std::is_const_v<decltype(S::capacity)>>;
template <class S>
using CapacityAsEnum = std::enable_if_t<std::is_enum_v<decltype(S::capacity)> && !kHas<StatedCapacity, S>>;

template <class S, class T>
constexpr abi::Queue queue_of() {
  abi::Queue queue{0, ordering_of(Tag<S>{}, 0, Ordering::fifo), may_fail_spuriously_of(Tag<S>{}, 0, false),
                   overwrites_of(Tag<S>{}, 0, false)};
  if constexpr (kHas<StatedCapacity, S> || kHas<CapacityAsEnum, S>) {
    static_assert(S::capacity >= 1, "bhat: capacity must be 1 or more; leave it out to claim none");
    queue.capacity = static_cast<std::uint64_t>(S::capacity) < INT64_MAX
                         ? static_cast<std::uint64_t>(S::capacity)
                         : INT64_MAX;
  }
  queue.can_refuse =
      !std::is_void_v<TypeOf<Push, S, const T&>> && !std::is_void_v<TypeOf<Push, S, int, const T&>>;
  queue.pushes_batches = kPushesBatches<S, T>;
  queue.pops_batches = kPopsBatches<S, T>;
  return queue;
}

/// An ACM's names for the claims about each side count too.
template <class S>
constexpr void add_roles_of_queue(abi::Instance& instance) {
  constexpr Tag<S> kSubject;
  static_assert(max_producers_of(kSubject, 0, 1) >= 1 && max_consumers_of(kSubject, 0, 1) >= 1,
                "bhat: max_producers and max_consumers must be 1 or more");
  static_assert(!kHas<MaxWriters, S> && !kHas<MaxReaders, S>,
                "bhat: a queue has max_producers and max_consumers, not max_writers and max_readers");
  static_assert(!kHas<ClaimedGuarantee, S> && !kHas<ReadWaitsForWrite, S> && !kHas<MaxWrites, S> &&
                    !kHas<WritesPerObject, S>,
                "bhat: guarantee, read_waits_for_write and writes_per_object are only for ACMs");
  instance.max_writers = at_most_a_role(max_producers_of(kSubject, 0, 1));
  abi::Traits& traits = instance.traits;
  traits.max_readers = at_most_a_role(max_consumers_of(kSubject, 0, 1));
  traits.writer_never_waits = producer_never_waits_of(kSubject, 0, traits.writer_never_waits);
  traits.reader_never_waits = consumer_never_waits_of(kSubject, 0, traits.reader_never_waits);
  abi::Claims& claims = instance.claims = claims_of<S>();
  claims.writer_is_real_time = producer_is_real_time_of(kSubject, 0, claims.writer_is_real_time);
  claims.reader_is_real_time = consumer_is_real_time_of(kSubject, 0, claims.reader_is_real_time);
}

}  // namespace bhat::detail
