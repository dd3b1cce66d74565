// A subject that is not an ACM: operations, a workload and a model. C++17. docs/objects.md is its manual.
//
//   struct Mine {
//     void add(bhat::Word n);                       // operations take up to four integers,
//     bhat::Word total();                           // and return one, a bool, or nothing
//
//     static bhat::Op workload(bhat::Turn<Mine>& turn) {
//       return turn.choose(2) == 0 ? BHAT_CALL(turn, add, 1) : BHAT_CALL(turn, total);
//     }
//     struct Model { ... };                         // the same operations, one at a time; or = bhat::Queue
//   };
//   BHAT_OBJECT(Mine, "mine");
//
// Optional members:
//   static constexpr int threads = 2;               // 2 to 4
//   static constexpr int max_length = 16;           // the most calls by one thread on one object
//   static constexpr int variants = 1;              // both constructors then take which, as an int
//   static constexpr bool sequentially_consistent = false;
//   static bhat::Op closing(bhat::Turn<Mine>& turn); // called alone, once every thread has finished
//   void enter_thread(), leave_thread();            // as for an ACM
#pragma once

#include <bhat/subject.hpp>

#include <array>
#include <limits>

namespace bhat {

using Op = abi::Op;

/// What a dequeue returns when it finds the queue empty.
inline constexpr Word nil = std::numeric_limits<Word>::min();

/// The built-in model of first in, first out, for operations called `enqueue` and `dequeue`.
struct Queue {};

namespace detail {

/// Becomes whichever integer or enumeration an operation takes.
struct Argument {
  template <class T, class = std::enable_if_t<std::is_arithmetic_v<T> || std::is_enum_v<T>>>
  operator T() const {
    return static_cast<T>(word);
  }
  Word word;
};

template <class T>
using AsSigned = decltype(Word{std::declval<T>()});
template <class T>
using AsUnsigned = decltype(std::uint64_t{std::declval<T>()});

/// Whether it becomes a Word only by being cut, as a float or a 128-bit integer does.
template <class T>
inline constexpr bool kIsCut = std::is_convertible_v<T, Word> && !kHas<AsSigned, T> && !kHas<AsUnsigned, T>;

template <class S, class Invoke, std::size_t... Index>
Word invoke_on(void* object, [[maybe_unused]] const Word* arguments) {
  // C++17 cannot make a lambda from its type, but one with no captures has no state to make.
  static_assert(std::is_empty_v<Invoke>);
  const char nothing = 0;
  const auto& invoke = reinterpret_cast<const Invoke&>(nothing);
  if constexpr (std::is_void_v<decltype(invoke(*static_cast<S*>(object), arguments[Index]...))>) {
    invoke(*static_cast<S*>(object), arguments[Index]...);
    return nil;
  } else {
    static_assert(
        !kIsCut<decltype(invoke(*static_cast<S*>(object), arguments[Index]...))>,
        "bhat: an operation's result would be cut to a 64-bit integer; return a floating-point number "
        "scaled to an integer, or its bits, in the subject and its Model alike");
    return static_cast<Word>(invoke(*static_cast<S*>(object), arguments[Index]...));
  }
}

template <class S, class Invoke, std::size_t... Index>
Op make_op(const char* name, [[maybe_unused]] const Word* arguments,
           std::index_sequence<Index...> /*places*/) {
  using Result = decltype(std::declval<const Invoke&>()(std::declval<S&>(), arguments[Index]...));
  Op op{name,
        {arguments[Index]...},
        sizeof...(Index),
        std::is_void_v<Result>         ? Op::Returns::nothing
        : std::is_same_v<Result, bool> ? Op::Returns::truth
                                       : Op::Returns::word,
        invoke_on<S, Invoke, Index...>};
  if constexpr (!std::is_same_v<typename S::Model, Queue>)
    op.on_model = invoke_on<typename S::Model, Invoke, Index...>;
  return op;
}

}  // namespace detail

/// One thread's next call. The workload must depend on nothing else.
template <class S>
class Turn {
 public:
  explicit Turn(const abi::Draw& draw)
      : thread(draw.thread), index(draw.index), length(draw.length), draw_(draw) {}

  const int thread;
  const int index;   ///< How many calls this thread has made on this object.
  const int length;  ///< How many each thread makes.

  /// From 0 to `count` - 1: at random on hardware, and each in turn under exploration.
  [[nodiscard]] int choose(int count) const { return draw_.choose(draw_.context, count); }
  /// Above 0, and given to no other call on this object.
  [[nodiscard]] Word unique() const { return thread * length + index + 1; }

  /// For BHAT_CALL, which adds a last argument so that C++17's macros always have one.
  template <class Invoke, class... Arguments>
  [[nodiscard]] Op call(const char* name, Invoke /*invoke*/, Arguments... arguments) const {
    static_assert(sizeof...(Arguments) <= 5, "bhat: an operation takes up to four arguments");
    static_assert(
        !(detail::kIsCut<Arguments> || ...),
        "bhat: an argument of BHAT_CALL would be cut to a 64-bit integer; pass an integer, and scale it "
        "in the operation");
    const std::array words{static_cast<Word>(arguments)...};
    return detail::make_op<S, Invoke>(name, words.data(),
                                      std::make_index_sequence<sizeof...(Arguments) - 1>{});
  }

 private:
  const abi::Draw& draw_;
};

namespace detail {

template <class S>
using Threads = decltype(S::threads);
template <class S>
using MaxLength = decltype(S::max_length);
template <class S>
using Variants = decltype(S::variants);
template <class S>
using Consistent = decltype(S::sequentially_consistent);
template <class S>
using Closing = decltype(&S::closing);

template <class S, class Made>
void construct_variant(void* place, [[maybe_unused]] int variant) {
  if constexpr (kHas<Variants, S>) {
    ::new (place) Made(variant);
  } else {
    ::new (place) Made();
  }
}

template <class S>
abi::Object object_of() {
  using Model = typename S::Model;
  static_assert(std::is_trivially_copyable_v<Model> && alignof(Model) <= alignof(Word),
                "bhat: a Model holds only plain values");
  constexpr abi::Traits kClaims = traits_of<S>();
  static_assert(!kClaims.writer_never_waits && !kClaims.reader_never_waits,
                "bhat: only an ACM can claim writer_never_waits or reader_never_waits; an object's would not "
                "be checked");
  static_assert(kClaims.guarantee == Guarantee::atomic,
                "bhat: only an ACM can claim a weaker guarantee; an object is held to its Model");
  abi::Object object;
  object.size = sizeof(S);
  object.alignment = alignof(S);
  object.model_size = sizeof(Model);
  object.shape.queue = std::is_same_v<Model, Queue>;
  object.optimised = kClaims.optimised;
  object.construct = construct_variant<S, S>;
  object.destroy = [](void* place) { static_cast<S*>(place)->~S(); };
  object.workload = [](const abi::Draw& draw) {
    Turn<S> turn(draw);
    return S::workload(turn);
  };
  object.specification = specification_of<S>();
  if constexpr (!std::is_same_v<Model, Queue>) object.construct_model = construct_variant<S, Model>;
  if constexpr (kHas<Threads, S>) {
    static_assert(S::threads >= 2 && S::threads <= 4, "bhat: threads must be from 2 to 4");
    object.shape.threads = S::threads;
  }
  if constexpr (kHas<MaxLength, S>) {
    static_assert(S::max_length >= 1 && S::max_length <= 64, "bhat: max_length must be from 1 to 64");
    object.shape.max_length = S::max_length;
  }
  if constexpr (kHas<Variants, S>) {
    static_assert(S::variants >= 1, "bhat: variants must be 1 or more");
    object.shape.variants = S::variants;
  }
  if constexpr (kHas<Consistent, S>) object.shape.sequentially_consistent = S::sequentially_consistent;
  if constexpr (kHas<Closing, S>) {
    object.closing = [](const abi::Draw& draw) {
      Turn<S> turn(draw);
      return S::closing(turn);
    };
  }
  if constexpr (kHas<EnterThread, S>)
    object.enter_thread = [](void* place) { static_cast<S*>(place)->enter_thread(); };
  if constexpr (kHas<LeaveThread, S>)
    object.leave_thread = [](void* place) { static_cast<S*>(place)->leave_thread(); };
  return object;
}

}  // namespace detail

template <class S>
abi::Subject describe_object(const char* name) {
  static const abi::Object object = detail::object_of<S>();
  return {abi::kVersion, name, detail::kCompiler, BHAT_CXXFLAGS, nullptr, 0, &object};
}

}  // namespace bhat

/// A call of the member function `operation`, for a workload to return: BHAT_CALL(turn, operation,
/// arguments...).
#define BHAT_CALL(turn, ...) BHAT_DETAIL_CALL(turn, __VA_ARGS__, 0)
#define BHAT_DETAIL_CALL(turn, operation, ...)                         \
  (turn).call(                                                         \
      #operation,                                                      \
      [](auto& object, auto... arguments) {                            \
        return object.operation(bhat::detail::Argument{arguments}...); \
      },                                                               \
      __VA_ARGS__)

/// Makes `Type` the subject of this file.
#define BHAT_OBJECT(Type, name) BHAT_DETAIL_EXPORT(bhat::describe_object<Type>(name))
