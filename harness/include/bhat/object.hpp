// A subject that is not an ACM: operations, a workload and a model. C++17. docs/objects.md is its manual.
//
//   struct Mine {
//     void add(bhat::Word n);                       // operations take up to four integers,
//     bhat::Word total();                           // and return one, a bool, or nothing
//
//     static bhat::Op workload(bhat::Turn<Mine>& turn) {
//       return turn.choose(2) == 0 ? BHAT_CALL(turn, add, 1) : BHAT_CALL(turn, total);
//     }
//     struct Model { ... };                         // the same operations, one at a time; or = bhat::Queue.
//                                                   // With none, the object run alone is its own.
//   };
//   BHAT_OBJECT(Mine, "mine");
//
// Optional members:
//   static constexpr int threads = 2;               // 2 to 8; exploration takes 4
//   static constexpr int max_length = 16;           // the most calls by one thread on one object
//   static constexpr int variants = 1;              // both constructors then take which, as an int
//   static constexpr bool sequentially_consistent = false;
//   static constexpr bool never_waits = false;
//   static bhat::Op opening(bhat::Turn<Mine>& turn); // calls made alone, before the threads start
//   static bhat::Op closing(bhat::Turn<Mine>& turn); // and once they have all finished
//   static constexpr int opening_calls = 1, closing_calls = 1;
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

/// What a call really returned. A model's operation may take it last, so as to let the call fail and change
/// nothing: `bool push(bhat::Word value, bhat::Actual actual)`.
struct Actual {
  Word result;
};

namespace detail {

/// Becomes whichever integer or enumeration an operation takes.
struct Argument {
  template <class T, class = std::enable_if_t<std::is_arithmetic_v<T> || std::is_enum_v<T>>>
  operator T() const {
    return static_cast<T>(word);
  }
  Word word;
};

inline Argument as_argument(Word word) { return {word}; }
inline Actual as_argument(Actual actual) { return actual; }

template <class S>
using OwnModel = typename S::Model;
/// The object itself, if it has none.
template <class S>
using ModelOf = std::conditional_t<kHas<OwnModel, S>, TypeOf<OwnModel, S>, S>;

/// A model has it if it takes an actual result of 0 for false.
template <class Model>
using ReadsResultsAsFlags = typename Model::ReadsResultsAsFlags;

/// A model has it if the object is a lock.
template <class Model>
using IsALock = typename Model::IsALock;

template <class T>
using AsSigned = decltype(Word{std::declval<T>()});
template <class T>
using AsUnsigned = decltype(std::uint64_t{std::declval<T>()});

/// Whether it becomes a Word only by being cut, as a float or a 128-bit integer does.
template <class T>
inline constexpr bool kIsCut = std::is_convertible_v<T, Word> && !kHas<AsSigned, T> && !kHas<AsUnsigned, T>;

template <class S, class Invoke, class... Arguments>
Word invoke_with(void* object, Arguments... arguments) {
  // C++17 cannot make a lambda from its type, but one with no captures has no state to make.
  static_assert(std::is_empty_v<Invoke>);
  const char nothing = 0;
  const auto& invoke = reinterpret_cast<const Invoke&>(nothing);
  using Result = decltype(invoke(*static_cast<S*>(object), arguments...));
  if constexpr (std::is_void_v<Result>) {
    invoke(*static_cast<S*>(object), arguments...);
    return nil;
  } else {
    static_assert(
        !kIsCut<Result>,
        "bhat: an operation's result would be cut to a 64-bit integer; return a floating-point number "
        "scaled to an integer, or its bits, in the subject and its Model alike");
    return static_cast<Word>(invoke(*static_cast<S*>(object), arguments...));
  }
}

template <class S, class Invoke, std::size_t... Index>
Word invoke_on(void* object, [[maybe_unused]] const Word* arguments) {
  return invoke_with<S, Invoke>(object, arguments[Index]...);
}

#ifdef BHAT_EXPLORE
/// Each holder of a lock writes it, so a lock that does not order its holders has a data race here.
extern "C" {
[[gnu::visibility("default")]] inline Word data_under_the_lock = 0;
}

template <class S, class Invoke, std::size_t... Index>
Word take_lock_and_write(void* object, const Word* arguments) {
  const Word result = invoke_on<S, Invoke, Index...>(object, arguments);
  if (result != 0) data_under_the_lock = 1;
  return result;
}
#endif

template <std::size_t>
using WordAt = Word;

template <class S, class Invoke, std::size_t... Index>
Op make_op(const char* name, [[maybe_unused]] const Word* arguments,
           std::index_sequence<Index...> /*places*/) {
  using Model = ModelOf<S>;
  using Result = decltype(std::declval<const Invoke&>()(std::declval<S&>(), arguments[Index]...));
  Op op{name,
        {arguments[Index]...},
        sizeof...(Index),
        std::is_void_v<Result>         ? Op::Returns::nothing
        : std::is_same_v<Result, bool> ? Op::Returns::truth
                                       : Op::Returns::word};
  op.on_subject = invoke_on<S, Invoke, Index...>;
#ifdef BHAT_EXPLORE
  if constexpr (kHas<IsALock, Model>) {
    if (__builtin_strcmp(name, abi::kTakesTheLock) == 0)
      op.on_subject = take_lock_and_write<S, Invoke, Index...>;
  }
#endif
  if constexpr (std::is_same_v<Model, Queue>) {
    op.model_sees_result = std::is_same_v<Result, bool>;
  } else if constexpr (std::is_invocable_v<Invoke, Model&, WordAt<Index>...>) {
    op.on_model = invoke_on<Model, Invoke, Index...>;
  } else {
    constexpr bool kSees = std::is_invocable_v<Invoke, Model&, WordAt<Index>..., Actual>;
    static_assert(kSees,
                  "bhat: the Model lacks an operation of the workload, or takes other arguments for it");
    static_assert(!kHas<ReadsResultsAsFlags, Model> || std::is_void_v<Result> || std::is_same_v<Result, bool>,
                  "bhat: this Model needs the operation to return nothing, or a bool that is true for "
                  "success; a number could mean either");
    op.model_sees_result = true;
    if constexpr (kSees) {
      op.on_model = [](void* model, const Word* words) {
        return invoke_with<Model, Invoke>(model, words[Index]..., Actual{words[4]});
      };
    }
  }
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
  [[nodiscard]] Word unique() const { return draw_.uniques_before + index + 1; }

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
template <class S>
using ClosingCalls = decltype(S::closing_calls);
template <class S>
using Opening = decltype(&S::opening);
template <class S>
using OpeningCalls = decltype(S::opening_calls);
template <class S>
using NeverWaits = decltype(S::never_waits);
template <class Model>
using Equal = decltype(std::declval<const Model&>() == std::declval<const Model&>());

template <class S, class Made>
void construct_variant(void* place, [[maybe_unused]] int variant) {
  if constexpr (kHas<Variants, S>) {
    ::new (place) Made(variant);
  } else {
    ::new (place) Made();
  }
}

template <class S>
void add_model(abi::Object& object) {
  using Model = ModelOf<S>;
  if constexpr (std::is_same_v<Model, Queue>) {
    object.shape.queue = true;
  } else if constexpr (!kHas<OwnModel, S>) {
    object.is_its_own_model = true;
  } else if constexpr (std::is_trivially_copyable_v<Model> && alignof(Model) <= alignof(Word)) {
    object.model_size = sizeof(Model);
    object.construct_model = construct_variant<S, Model>;
  } else {
    static_assert(std::is_copy_constructible_v<Model>, "bhat: a Model must be copyable");
    object.new_model = [](const void* copied, [[maybe_unused]] int variant) -> void* {
      if (copied != nullptr) return new Model(*static_cast<const Model*>(copied));
      if constexpr (kHas<Variants, S>)
        return new Model(variant);
      else
        return new Model();
    };
    object.delete_model = [](void* model) { delete static_cast<Model*>(model); };
    if constexpr (kHas<Equal, Model>) {
      object.equal_models = [](const void* one, const void* other) -> bool {
        return *static_cast<const Model*>(one) == *static_cast<const Model*>(other);
      };
    }
  }
}

template <class S>
void add_phases(abi::Object& object) {
  static_assert((kHas<Opening, S> || !kHas<OpeningCalls, S>)&&(kHas<Closing, S> || !kHas<ClosingCalls, S>),
                "bhat: opening_calls needs a public static opening(turn), and closing_calls a closing(turn)");
  if constexpr (kHas<Opening, S>) {
    object.opening_calls = 1;
    object.opening = [](const abi::Draw& draw) {
      Turn<S> turn(draw);
      return S::opening(turn);
    };
  }
  if constexpr (kHas<Closing, S>) {
    object.closing_calls = 1;
    object.closing = [](const abi::Draw& draw) {
      Turn<S> turn(draw);
      return S::closing(turn);
    };
  }
  if constexpr (kHas<OpeningCalls, S>) {
    static_assert(S::opening_calls >= 1 && S::opening_calls <= 2048,
                  "bhat: opening_calls must be from 1 to 2048");
    object.opening_calls = S::opening_calls;
  }
  if constexpr (kHas<ClosingCalls, S>) {
    static_assert(S::closing_calls >= 1 && S::closing_calls <= 2048,
                  "bhat: closing_calls must be from 1 to 2048");
    object.closing_calls = S::closing_calls;
  }
}

template <class S>
abi::Object object_of() {
  constexpr abi::Traits kClaims = traits_of<S>();
  static_assert(
      !kClaims.writer_never_waits && !kClaims.reader_never_waits,
      "bhat: only an ACM can claim writer_never_waits or reader_never_waits; an object claims never_waits");
  static_assert(kClaims.guarantee == Guarantee::atomic,
                "bhat: only an ACM can claim a weaker guarantee; an object is held to its Model");
  abi::Object object;
  object.size = sizeof(S);
  object.alignment = alignof(S);
  object.optimised = kClaims.optimised;
  object.construct = construct_variant<S, S>;
  object.destroy = [](void* place) { static_cast<S*>(place)->~S(); };
  object.workload = [](const abi::Draw& draw) {
    Turn<S> turn(draw);
    return S::workload(turn);
  };
  object.specification = specification_of<S>();
  add_model<S>(object);
  add_phases<S>(object);
  object.is_a_lock = kHas<IsALock, ModelOf<S>>;
  if constexpr (kHas<NeverWaits, S>) object.never_waits = S::never_waits;
  if constexpr (kHas<Threads, S>) {
    static_assert(S::threads >= 2 && S::threads <= abi::kMostOfARole, "bhat: threads must be from 2 to 8");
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
#define BHAT_DETAIL_CALL(turn, operation, ...)                                                   \
  (turn).call(                                                                                   \
      #operation,                                                                                \
      [](auto& object, auto... arguments)                                                        \
          -> std::decay_t<decltype(object.operation(bhat::detail::as_argument(arguments)...))> { \
        return object.operation(bhat::detail::as_argument(arguments)...);                        \
      },                                                                                         \
      __VA_ARGS__)

/// Makes `Type` the subject of this file.
#define BHAT_OBJECT(Type, name) BHAT_DETAIL_EXPORT(bhat::describe_object<Type>(name))
