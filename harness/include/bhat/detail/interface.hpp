// Which of the permitted shapes a subject has.
#pragma once

#include <bhat/detail/abi.hpp>

#include <type_traits>
#include <utility>

namespace bhat {

/// What a `read` that can fail to fill its output returns.
enum class Got {
  value,      ///< The output is filled.
  unchanged,  ///< It is the value that this reader last got; at first, the initial one. Checked like any
              ///< read.
  busy,       ///< No answer. Counted, not checked.
};

namespace detail {

struct Missing {};

template <class, template <class...> class Expression, class... Args>
struct Detect {
  using Type = Missing;
};
template <template <class...> class Expression, class... Args>
struct Detect<std::void_t<Expression<Args...>>, Expression, Args...> {
  using Type = Expression<Args...>;
};

/// The type of an expression, or Missing where it does not compile.
template <template <class...> class Expression, class... Args>
using TypeOf = typename Detect<void, Expression, Args...>::Type;
template <template <class...> class Expression, class... Args>
inline constexpr bool kHas = !std::is_same_v<TypeOf<Expression, Args...>, Missing>;

template <class S, class... Args>
using Read = decltype(std::declval<S&>().read(std::declval<Args>()...));
template <class S, class T, class... Writer>
using Write = decltype(std::declval<S&>().write(std::declval<Writer>()..., std::declval<const T&>()));
template <class S>
using EnterThread = decltype(std::declval<S&>().enter_thread());
template <class S>
using LeaveThread = decltype(std::declval<S&>().leave_thread());
template <class S>
using MaxReaders = decltype(S::max_readers);
template <class S>
using MaxWrites = decltype(S::max_writes);
template <class S>
using WritesPerObject = decltype(S::writes_per_object);
template <class S>
using MaxWriters = decltype(S::max_writers);
template <class S>
using ClaimedGuarantee = decltype(S::guarantee);
template <class S>
using WriterNeverWaits = decltype(S::writer_never_waits);
template <class S>
using ReaderNeverWaits = decltype(S::reader_never_waits);

template <class S>
using ReadWaitsForWrite = decltype(S::read_waits_for_write);
template <class S>
using WriterIsRealTime = decltype(S::writer_is_real_time);
template <class S>
using ReaderIsRealTime = decltype(S::reader_is_real_time);

/// `Reader` is empty, or int. A read that takes its output by value cannot fill it, and does not count.
template <class S, class T, class... Reader>
inline constexpr bool kFills =
    !kHas<Read, S, Reader..., T> &&
    (std::is_void_v<TypeOf<Read, S, Reader..., T&>> || std::is_same_v<TypeOf<Read, S, Reader..., T&>, Got>);
template <class S, class T, class... Reader>
inline constexpr bool kReturns = std::is_same_v<std::decay_t<TypeOf<Read, S, Reader...>>, T>;
template <class S, class T, class... Reader>
inline constexpr bool kReads = kFills<S, T, Reader...> || kReturns<S, T, Reader...>;

/// `bhat run` shows these messages in place of the compiler's own.
template <class S, class T>
constexpr bool fits() {
  constexpr bool kConstructs = std::is_constructible_v<S, const T&>;
  constexpr bool kWrites = std::is_void_v<TypeOf<Write, S, T>> || std::is_void_v<TypeOf<Write, S, T, int>>;
  constexpr bool kReadsSomehow = kReads<S, T> || kReads<S, T, int>;
  static_assert(kConstructs, "bhat: give the subject a public constructor that takes (const T& initial)");
  static_assert(kWrites, "bhat: give the subject a public void write(const T& value)");
  static_assert(
      kReadsSomehow,
      "bhat: give the subject a public void read(T& out), T read(), or bhat::Got read(T& out); turn a "
      "bool result into bhat::Got::value, unchanged or busy");
  return kConstructs && kWrites && kReadsSomehow;
}

template <class S, class T, class... Reader>
[[gnu::always_inline]] inline Got call_read(S& subject, T& out, Reader... reader) {
  if constexpr (!kFills<S, T, Reader...>) {
    out = subject.read(reader...);
  } else if constexpr (std::is_void_v<Read<S, Reader..., T&>>) {
    subject.read(reader..., out);
  } else {
    return subject.read(reader..., out);
  }
  return Got::value;
}

template <class S, class T>
[[gnu::always_inline]] inline Got read(S& subject, int reader, T& out) {
  if constexpr (kReads<S, T, int>) {
    return call_read(subject, out, reader);
  } else {
    return call_read(subject, out);
  }
}

template <class Count>
constexpr int at_most_a_role(Count count) {
  return count < abi::kMostOfARole ? static_cast<int>(count) : abi::kMostOfARole;
}

template <class S>
constexpr int max_writers_of() {
  if constexpr (kHas<MaxWriters, S>) return at_most_a_role(S::max_writers);
  return 1;
}

template <class S, class T>
[[gnu::always_inline]] inline void write(S& subject, [[maybe_unused]] int writer, const T& value) {
  // Of two forms, a subject with one writer gets the plain one.
  if constexpr (std::is_void_v<TypeOf<Write, S, T>> &&
                (max_writers_of<S>() == 1 || !kHas<Write, S, T, int>)) {
    subject.write(value);
  } else {
    subject.write(writer, value);
  }
}

template <class S, class T>
void write_once(void* object, const void* value) {
  detail::write(*static_cast<S*>(object), 0, *static_cast<const T*>(value));
}

template <class S, class T>
void write_as(void* object, const void* value, int writer) {
  detail::write(*static_cast<S*>(object), writer, *static_cast<const T*>(value));
}

template <class S, class T>
int read_once(void* object, int reader, void* out) {
  return static_cast<int>(read(*static_cast<S*>(object), reader, *static_cast<T*>(out)));
}

template <class S>
constexpr abi::Traits traits_of() {
  abi::Traits traits;
#ifndef __OPTIMIZE__
  traits.optimised = false;
#endif
  if constexpr (kHas<MaxReaders, S>) {
    static_assert(S::max_readers >= 1, "bhat: max_readers must be 1 or more");
    traits.max_readers = S::max_readers < 65536 ? static_cast<int>(S::max_readers) : 65536;
  }
  if constexpr (kHas<ClaimedGuarantee, S>) traits.guarantee = S::guarantee;
  if constexpr (kHas<WriterNeverWaits, S>) traits.writer_never_waits = S::writer_never_waits;
  if constexpr (kHas<ReaderNeverWaits, S>) traits.reader_never_waits = S::reader_never_waits;
  return traits;
}

template <class S>
constexpr abi::Claims claims_of() {
  abi::Claims claims;
  if constexpr (kHas<ReadWaitsForWrite, S>) {
    static_assert(!S::read_waits_for_write || !traits_of<S>().reader_never_waits,
                  "bhat: read_waits_for_write and reader_never_waits cannot both be true");
    claims.read_waits_for_write = S::read_waits_for_write;
  }
  if constexpr (kHas<WriterIsRealTime, S>) claims.writer_is_real_time = S::writer_is_real_time;
  if constexpr (kHas<ReaderIsRealTime, S>) claims.reader_is_real_time = S::reader_is_real_time;
  return claims;
}

}  // namespace detail
}  // namespace bhat
