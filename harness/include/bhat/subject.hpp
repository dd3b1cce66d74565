// The one header that a subject includes. C++17. docs/subjects.md is its manual.
//
//   template <class T>                      // T is trivially copyable; bhat picks its sizes
//   struct Mine {
//     explicit Mine(const T& initial);
//     void write(const T& value);
//     void read(T& out);                    // or T read(), or bhat::Got read(T& out);
//   };                                      // each may take a leading int writer or int reader
//   BHAT_SUBJECT(Mine, "mine");
//
// Optional members:
//   static constexpr int max_readers = 1, max_writers = 1;
//   static constexpr bhat::Guarantee guarantee = bhat::Guarantee::atomic;
//   static constexpr bool writer_never_waits = false, reader_never_waits = false;
//   static constexpr bool writer_is_real_time = false, reader_is_real_time = false;
//   static constexpr bool read_waits_for_write = false;
//   static constexpr std::uint64_t writes_per_object = ...;   // if it grows; also called max_writes
//   void enter_thread();                    // on each thread, before its first operation on the object
//   void leave_thread();                    // and after its last
#pragma once

#include <bhat/detail/burst.hpp>
#include <bhat/detail/specify.hpp>

#include <new>

// Not every subject compiles with a value past 64 KiB, so `bhat run` asks for that, and tries again without.
#if !defined(BHAT_PAYLOADS) && defined(BHAT_TRY_LARGE_PAYLOAD)
#define BHAT_PAYLOADS 8, 13, 16, 40, 64, 100, 128, 251, 1024, 4099, bhat::kLargePayload
#elif !defined(BHAT_PAYLOADS)
#define BHAT_PAYLOADS 8, 13, 16, 40, 64, 100, 128, 251, 1024, 4099
#endif
#ifndef BHAT_CXXFLAGS
#define BHAT_CXXFLAGS "unknown"
#endif

namespace bhat {

inline constexpr std::size_t kMinPayload = 8;
inline constexpr std::size_t kMaxPayload = std::size_t{1} << 24;
inline constexpr int kLargePayload = 66001;

namespace detail {

class SizeLimits {
 public:
  constexpr SizeLimits(std::size_t min, std::size_t max, std::size_t multiple)
      : least_(((min > kMinPayload ? min : kMinPayload) + multiple - 1) / multiple * multiple),
        most_((max < kMaxPayload ? max : kMaxPayload) / multiple * multiple),
        multiple_(multiple) {}

  [[nodiscard]] constexpr bool possible() const { return least_ <= most_; }
  [[nodiscard]] constexpr std::size_t nearest(std::size_t size) const {
    return size < least_ ? least_ : size > most_ ? most_ : size / multiple_ * multiple_;
  }

 private:
  std::size_t least_;
  std::size_t most_;
  std::size_t multiple_;
};

}  // namespace detail

/// The sizes of T that a subject accepts: `BHAT_SUBJECT(Mine, "mine", bhat::Payloads<9, 256>{})`.
/// Each size that bhat would try is moved to the nearest such one.
template <std::size_t Min = kMinPayload, std::size_t Max = kMaxPayload, std::size_t MultipleOf = 1>
struct Payloads {
  static constexpr detail::SizeLimits kLimits{Min, Max, MultipleOf};
  static_assert(kLimits.possible(), "bhat: these limits leave no payload between 8 bytes and 16 MiB");
};

namespace detail {

#ifdef __clang__
inline constexpr const char* kCompiler = __VERSION__;
#else
inline constexpr const char* kCompiler = "GCC " __VERSION__;
#endif

template <class S, class T>
constexpr void check_writers() {
  static_assert(!kHas<MaxWrites, S> || !kHas<WritesPerObject, S>,
                "bhat: max_writes is another name for writes_per_object; keep one");
  static_assert(kHas<MaxWriters, S> || !kHas<MaxWrites, S> || kHas<Write, S, T>,
                "bhat: its write takes a writer, so max_writes is likely meant to be max_writers");
  if constexpr (kHas<MaxWriters, S>) {
    static_assert(S::max_writers >= 1, "bhat: max_writers must be 1 or more");
    static_assert(
        static_cast<long long>(S::max_writers) <= 4096 || S::max_writers == INT32_MAX ||
            S::max_writers == UINT32_MAX,
        "bhat: max_writers counts threads, of which bhat uses up to 8; for the most writes that one "
        "object takes, use writes_per_object");
    static_assert(S::max_writers == 1 ||
                      (traits_of<S>().guarantee == Guarantee::atomic && !claims_of<S>().read_waits_for_write),
                  "bhat: a weaker guarantee and read_waits_for_write are defined only for one writer");
  }
}

template <class S>
constexpr std::uint64_t writes_per_object_of() {
  if constexpr (kHas<WritesPerObject, S>)
    return S::writes_per_object > 0 ? S::writes_per_object : 0;
  else if constexpr (kHas<MaxWrites, S>)
    return S::max_writes > 0 ? S::max_writes : 0;
  else
    return kPoison - 1;
}

template <class S, class T>
struct AsAcm {
  static void complete(abi::Instance& instance) {
    check_writers<S, T>();
    static_assert(writes_per_object_of<S>() >= 1,
                  "bhat: writes_per_object, or max_writes, must be 1 or more");
    instance.max_writes = writes_per_object_of<S>();
    instance.max_writers = max_writers_of<S>();
    if constexpr (fits<S, T>()) {
      instance.construct = [](void* object, std::size_t /*payload*/) {
        T initial;
        fill(initial, 0);
        ::new (object) S(std::as_const(initial));
      };
      instance.write_once = write_once<S, T>;
      instance.read_once = read_once<S, T>;
      if constexpr (max_writers_of<S>() > 1) instance.write_as = write_as<S, T>;
      instance.claims = claims_of<S>();
#ifndef BHAT_EXPLORE
      instance.write_burst = write_burst<S, T>;
      instance.read_burst = read_burst<S, T>;
#endif
    }
  }
};

/// `Kind` adds what only an ACM or only a queue has.
template <template <class, class> class Kind, template <class> class Template, std::size_t Size>
abi::Instance instantiate() {
  using S = Template<Payload<Size>>;
  abi::Instance instance{Size, sizeof(S), alignof(S), kPoison - 1, traits_of<S>()};
  if constexpr (kHas<EnterThread, S>) {
    instance.enter_thread = [](void* object) { static_cast<S*>(object)->enter_thread(); };
  }
  if constexpr (kHas<LeaveThread, S>) {
    instance.leave_thread = [](void* object) { static_cast<S*>(object)->leave_thread(); };
  }
  instance.destroy = [](void* object) { static_cast<S*>(object)->~S(); };
  instance.specification = specification_of<S>();
  Kind<S, Payload<Size>>::complete(instance);
  return instance;
}

template <template <class, class> class Kind, template <class> class Template, class Limits,
          std::size_t... Sizes>
abi::Subject describe_as(const char* name) {
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): <array> would add to every subject's build.
  static const abi::Instance kInstances[]{instantiate<Kind, Template, Limits::kLimits.nearest(Sizes)>()...};
  return {abi::kVersion, name, kCompiler, BHAT_CXXFLAGS, kInstances, sizeof...(Sizes)};
}

template <template <class> class Template, class Limits, std::size_t... Sizes>
abi::Subject describe_sizes(const char* name) {
  return describe_as<AsAcm, Template, Limits, Sizes...>(name);
}

}  // namespace detail

/// Instantiates the hot loops for `Template`, at each payload size.
template <template <class> class Template, class Limits = Payloads<>>
abi::Subject describe(const char* name, Limits /*limits*/ = {}) {
  return detail::describe_sizes<Template, Limits, BHAT_PAYLOADS>(name);
}

}  // namespace bhat

/// Makes `Template` the subject of this file: BHAT_SUBJECT(Template, "name"), and optionally its Payloads.
#define BHAT_SUBJECT(Template, ...)        \
  template <class T>                       \
  using BhatSubjectTemplate = Template<T>; \
  BHAT_DETAIL_EXPORT(bhat::describe<BhatSubjectTemplate>(__VA_ARGS__))

#define BHAT_DETAIL_EXPORT(...)                                                        \
  extern "C" [[gnu::visibility("default")]] const bhat::abi::Subject* bhat_subject() { \
    static const bhat::abi::Subject subject = __VA_ARGS__;                             \
    return &subject;                                                                   \
  }                                                                                    \
  static_assert(true, "a semicolon follows")
