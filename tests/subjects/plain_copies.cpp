// Buffers whose copies are plain or relaxed. The environment variable CASE chooses one, and with FAULTY set
// it has a fault that the sound form lacks.
#include <bhat/impls/atomic_words.hpp>
#include <bhat/subject.hpp>

#include <array>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <mutex>

namespace {

constexpr auto kRelaxed = std::memory_order_relaxed;
constexpr auto kAcquire = std::memory_order_acquire;
constexpr auto kRelease = std::memory_order_release;

bool faulty() { return std::getenv("FAULTY") != nullptr; }
bool case_is(const char* name) { return std::strcmp(std::getenv("CASE"), name) == 0; }

template <class T>
struct Seqlock {
  void write(const T& value) {
    count.store(++writes * 2 - 1, kRelaxed);
    std::atomic_thread_fence(kRelease);
    std::memcpy(&data, &value, sizeof value);
    count.store(writes * 2, kRelease);
  }
  void read(T& out) {
    for (int before = 1; before % 2 != 0 || count.load(kRelaxed) != before;) {
      before = count.load(kAcquire);
      out = data;
      if (!faulty()) std::atomic_thread_fence(kAcquire);
    }
  }
  T data;
  std::atomic<int> count{0};
  int writes = 0;
};

// As C rings are written. No slot is used twice.
template <class T>
struct VolatileIndex {
  void write(const T& value) {
    slots[last + 1] = value;
    std::atomic_thread_fence(kRelease);
    last = last + 1;
  }
  void read(T& out) {
    const int at = last;
    if (!faulty()) std::atomic_thread_fence(kAcquire);
    out = slots[at];
  }
  std::array<T, 4> slots;
  volatile int last = 0;
};

// The faulty reader hands its slot back with no release, so only load buffering tears it. It does so only
// from the write numbered `from`.
template <class T>
struct HandsBack {
  void write(const T& value) {
    slots[back].store(value);
    back = middle.exchange(back + 4 + (++writes >= from ? 8 : 0), std::memory_order_acq_rel) % 4;
  }
  void read(T& out) {
    if (const int seen = middle.load(kRelaxed); seen >= 4)
      front = middle.exchange(front, faulty() && seen >= 8 ? kAcquire : std::memory_order_acq_rel) % 4;
    slots[front].load(out);
  }
  std::array<bhat::impls::AtomicWords<T>, 3> slots;
  int from = case_is("HandsBackLate") ? 12 : 0;
  std::atomic<int> middle{0};
  int back = 1;
  int front = 2;
  int writes = 0;
};

template <class T>
class PlainCopies {
 public:
  explicit PlainCopies(const T& initial)
      : seqlock_{initial},
        index_{{initial}},
        hands_back_{{Words(initial), Words(initial), Words(initial)}},
        locked_{initial} {}

  void write(const T& value) {
    if (case_is("Seqlock")) return seqlock_.write(value);
    if (case_is("VolatileIndex")) return index_.write(value);
    if (case_is("HandsBack") || case_is("HandsBackLate")) return hands_back_.write(value);
    const std::lock_guard hold(lock_);
    locked_[0] = value;
    if (faulty() && case_is("KeepsTheArgument")) latest_ = &value;
  }

  void read(T& out) {
    if (case_is("Seqlock")) return seqlock_.read(out);
    if (case_is("VolatileIndex")) return index_.read(out);
    if (case_is("HandsBack") || case_is("HandsBackLate")) return hands_back_.read(out);
    const std::lock_guard hold(lock_);
    std::memcpy(&out, latest_, faulty() && case_is("RoundsUp") ? (sizeof out + 7) / 8 * 8 : sizeof out);
  }

 private:
  using Words = bhat::impls::AtomicWords<T>;

  Seqlock<T> seqlock_;
  VolatileIndex<T> index_;
  HandsBack<T> hands_back_;
  std::mutex lock_;
  std::array<T, 2> locked_;
  const T* latest_ = locked_.data();
};

}  // namespace

BHAT_SUBJECT(PlainCopies, "plain-copies");
