// What passes between the harness and a compiled subject. It is plain data and function pointers, so that the
// two may come from different compilers.
#pragma once

#include <bhat/detail/specification.hpp>
#include <bhat/detail/stamp.hpp>

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace bhat {

/// What a subject promises of the values that it returns. They are always whole, and never from the future.
enum class Guarantee : std::uint8_t {
  atomic,     ///< r' ∈ b̂.
  regular,    ///< Never stale, but a new value may be followed by an old one during a write.
  monotonic,  ///< No reader's values go backwards, but they may be stale.
};

/// In which order a queue's values come out.
enum class Ordering : std::uint8_t {
  fifo,
  per_producer,  ///< Each producer's values stay in order.
  lifo,
  any,
};

namespace abi {

/// Each version adds to the ends of the structs, where the comments say. An Instance of version 1 also has no
/// `write_once` or `read_once`, unless it is to be explored.
inline constexpr std::uint32_t kVersion = 3;

/// The most writers, producers or consumers that bhat uses, and the most threads of any other object.
inline constexpr int kMostOfARole = 8;

/// Recorded for a read or a pop in place of a value's number.
inline constexpr std::int64_t kBusy = -1;
inline constexpr std::int64_t kDamaged = -2;
/// And for a push or a pop: full or empty; a batch that stopped short at none; a count above what was asked.
inline constexpr std::int64_t kRefused = -3;
inline constexpr std::int64_t kNone = -4;
inline constexpr std::int64_t kMiscounted = -5;

/// Several writers take the numbers from 1 in turn.
constexpr std::int64_t number_of_write(std::int64_t nth, int writer, int writers) {
  return (nth - 1) * writers + writer + 1;
}

/// Slow stores before each operation, which the operation's own stores must queue behind.
struct Noise {
  std::uint32_t stores = 0;
  std::atomic<unsigned char>* bytes = nullptr;
  std::size_t at = 0;
  std::size_t stride = 0;
  std::size_t mask = 0;
};

/// One thread's side of the hot loop.
struct Side {
  void* object = nullptr;
  void* payload = nullptr;         ///< Room for one value. A damaged read is left here.
  std::int64_t* values = nullptr;  ///< Where the next burst of reads goes.
  detail::Clock clock;
  Noise noise;
  int reader = 0;
  bool drain_after_reads = false;
  bool bare = false;        ///< For benchmarks: inside a burst, no value is made or checked.
  std::int64_t latest = 0;  ///< The number last written, or last read.
  std::int64_t begin = 0;   ///< The stamps of the last burst.
  std::int64_t end = 0;
  std::atomic<std::uint64_t> steps{0};  ///< Goes up as each call starts and as it returns: odd inside a call.
  // From version 3.
  int writer = 0;  ///< Of several, `latest` counts only its own writes.
  int writers = 1;
  std::uint32_t batch = 1;    ///< The most values in one push or pop, and how many `payload` has room for.
  std::uint32_t damaged = 0;  ///< Which of those a pop left damaged.
  std::uint64_t random = 0;   ///< For the sizes of batches.
  std::uint64_t moved = 0;    ///< Values pushed or popped in this round.
  std::uint64_t refused = 0;  ///< Answers of full or empty in this round.
};

struct Traits {
  int max_readers = 1;
  Guarantee guarantee = Guarantee::atomic;
  bool writer_never_waits = false;
  bool reader_never_waits = false;
  bool optimised = true;  ///< Without that, GCC makes every atomic access seq_cst.
};

struct Claims {
  bool read_waits_for_write = false;
  bool writer_is_real_time = false;
  bool reader_is_real_time = false;
};

/// What a queue is and promises: <bhat/queue.hpp>.
struct Queue {
  std::uint64_t capacity = 0;
  Ordering ordering = Ordering::fifo;
  bool may_fail_spuriously = false;
  bool overwrites = false;
  bool can_refuse = true;  ///< Its push has a result.
  bool pushes_batches = false;
  bool pops_batches = false;
};

/// One bare push or pop. It returns how many values were moved.
using MoveValues = std::size_t (*)(void* object, int who, void* values, std::size_t count);

/// A subject instantiated for one payload size.
struct Instance {
  std::size_t payload = 0;
  std::size_t object_size = 0;
  std::size_t object_alignment = 0;
  std::uint64_t max_writes = 0;
  Traits traits;
  void (*construct)(void* object, std::size_t payload) = nullptr;
  void (*destroy)(void* object) = nullptr;
  void (*enter_thread)(void* object) = nullptr;
  void (*leave_thread)(void* object) = nullptr;
  /// One burst of `count` operations, 1 or more. They return how many were done: a damaged read is the last.
  std::uint32_t (*write_burst)(Side& side, std::uint32_t count) = nullptr;
  std::uint32_t (*read_burst)(Side& side, std::uint32_t count) = nullptr;
  /// One bare operation; `read_once` returns a Got. A build for exploration has only these.
  void (*write_once)(void* object, const void* value) = nullptr;
  int (*read_once)(void* object, int reader, void* out) = nullptr;
  Specification specification{};
  // From version 2.
  Claims claims{};
  // From version 3.
  int max_writers = 1;
  void (*write_as)(void* object, const void* value, int writer) = nullptr;  ///< Only if there may be several.
  /// Only a queue has these, in place of `write_once` and `read_once`. Its producers count as writers, and
  /// its consumers as readers.
  MoveValues push_once = nullptr;
  MoveValues pop_once = nullptr;
  Queue queue{};
};

/// One call on an object that is not an ACM.
struct Op {
  enum class Returns : std::uint8_t { nothing, truth, word };

  const char* name = nullptr;
  Word arguments[4]{};  // NOLINT(modernize-avoid-c-arrays): <array> would add to every subject's build.
  int arity = 0;
  Returns returns = Returns::nothing;
  bool model_sees_result = false;  ///< From version 3; before, this was padding.
  Word (*on_subject)(void* object, const Word* arguments) = nullptr;
  /// The actual result is a fifth argument.
  Word (*on_model)(void* model, const Word* arguments) = nullptr;
};

struct Draw {
  int thread = 0;
  int index = 0;
  int length = 0;
  int (*choose)(void* context, int count) = nullptr;
  void* context = nullptr;
  // From version 3.
  Word uniques_before = 0;  ///< How many unique values belong to the calls of other threads and phases.
};

struct Shape {
  int threads = 2;
  int max_length = 16;
  int variants = 1;
  bool sequentially_consistent = false;  ///< It needs no drain between one thread's calls.
  bool queue = false;                    ///< Its model is the built-in one.
};

/// The operation by which a thread takes a lock.
inline constexpr const char* kTakesTheLock = "acquire";

/// A subject that is not an ACM: <bhat/object.hpp>.
struct Object {
  std::size_t size = 0;
  std::size_t alignment = 0;
  std::size_t model_size = 0;
  Shape shape;
  bool optimised = true;
  void (*construct)(void* object, int variant) = nullptr;
  void (*construct_model)(void* model, int variant) = nullptr;
  void (*destroy)(void* object) = nullptr;
  void (*enter_thread)(void* object) = nullptr;
  void (*leave_thread)(void* object) = nullptr;
  Op (*workload)(const Draw& draw) = nullptr;
  Op (*closing)(const Draw& draw) = nullptr;
  Specification specification;
  // From version 3.
  Op (*opening)(const Draw& draw) = nullptr;
  int opening_calls = 0;
  int closing_calls = 0;
  bool never_waits = false;
  bool is_its_own_model = false;
  bool is_a_lock = false;
  /// For a model that is more than its bytes. With nothing to copy, `new_model` makes the variant.
  void* (*new_model)(const void* copied, int variant) = nullptr;
  void (*delete_model)(void* model) = nullptr;
  bool (*equal_models)(const void* one, const void* other) = nullptr;  ///< Null if it has no operator==.
};

struct Subject {
  std::uint32_t version = kVersion;
  const char* name = nullptr;
  const char* compiler = nullptr;
  const char* flags = nullptr;
  const Instance* instances = nullptr;
  std::size_t instance_count = 0;
  const Object* object = nullptr;  ///< In place of the instances.
};

}  // namespace abi
}  // namespace bhat
