// Cases that call the C and C++ libraries.
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <condition_variable>
#include <list>
#include <map>
#include <mutex>
#include <stdexcept>
#include <string>
#include <system_error>
#include <unordered_map>

#include "case.hpp"

namespace {

using namespace bhat::test;
using namespace std::chrono_literals;

struct Locked : Case {
  // The faulty form only pretends.
  std::unique_lock<std::mutex> hold() {
    return faulty() ? std::unique_lock(mutex, std::defer_lock) : std::unique_lock(mutex);
  }

  std::mutex mutex;
  std::condition_variable changed;
};

// Waiting.

struct LostWakeUp : Locked {
  void first() override {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return x != 0; });
  }
  void second() override {
    const auto lock = hold();
    x = 1;
    changed.notify_one();
  }
};

struct SpuriousWakeUp : Locked {
  void first() override {
    std::unique_lock lock(mutex);
    for (bool again = true; again && one == 0; again = !faulty()) changed.wait(lock);
    other = one;
  }
  void second() override {
    const std::lock_guard lock(mutex);
    one = 1;
    changed.notify_all();
  }
  bool is_right() override { return other == 1; }
};

struct IgnoresATimeout : Locked {
  void first() override {
    std::unique_lock lock(mutex);
    const bool in_time = changed.wait_for(lock, 1h, [&] { return one != 0; });
    other = in_time || faulty() ? one : 1;
  }
  void second() override {
    const std::lock_guard lock(mutex);
    one = 1;
    changed.notify_one();
  }
  bool is_right() override { return other == 1; }
};

struct TimedLock : Case {
  void first() override {
    std::unique_lock lock(mutex, 1s);
    if (!lock.owns_lock() && !faulty()) lock.lock();
    ++one;
  }
  void second() override { first(); }
  bool is_right() override { return one == 2; }

  std::timed_mutex mutex;
};

struct WakesBeforeItStores : Case {
  void first() override {
    while (x == 0) syscall(SYS_futex, &x, FUTEX_WAIT_PRIVATE, 0, nullptr);
  }
  void second() override {
    if (!faulty()) x = 1;
    syscall(SYS_futex, &x, FUTEX_WAKE_PRIVATE, 1);
    x = 1;
  }
};

struct NeverNotifies : Case {
  void first() override { x.wait(0); }
  void second() override {
    x = 1;
    if (!faulty()) x.notify_one();
  }
};

struct PostsEarly : Case {
  PostsEarly() { sem_init(&ready, 0, 0); }
  void first() override {
    sem_wait(&ready);
    other = one;
  }
  void second() override {
    if (faulty()) sem_post(&ready);
    one = 1;
    sem_post(&ready);
  }
  bool is_right() override { return other == 1; }

  sem_t ready{};
};

struct CallsOnce : Case {
  void first() override {
    std::call_once(flags[0], [&] { ++x; });
  }
  void second() override {
    std::call_once(flags[faulty() ? 1 : 0], [&] { ++x; });
  }
  bool is_right() override { return x == 1; }

  std::array<std::once_flag, 2> flags;
};

// The faulty form takes a lease of a second for a lock.
struct TrustsALease : Case {
  void first() override {
    const auto start = std::chrono::steady_clock::now();
    const auto passed = std::chrono::steady_clock::now() - start;
    one = passed >= 0s && (!faulty() || passed < 1s) ? 1 : 0;
  }
  bool is_right() override { return one == 1; }
};

const auto kLoaded = std::chrono::system_clock::now();

struct SleepsTwice : Case {
  void first() override {
    const auto start = std::chrono::system_clock::now();
    for (int time = faulty() ? 1 : 0; time < 2; ++time) usleep(1000);
    one = start >= kLoaded && std::chrono::system_clock::now() - start >= 2ms ? 1 : 0;
  }
  bool is_right() override { return one == 1; }
};

struct GivesUpWhileAnotherWaits : Locked {
  void first() override {
    const std::lock_guard outer_lock(outer);
    std::unique_lock lock(mutex);
    for (int time = 0; time < 3; ++time) changed.wait_for(lock, 1ms);
    while (faulty()) changed.wait(lock);
  }
  void second() override { const std::lock_guard outer_lock(outer); }

  std::mutex outer;
};

// The standard library's compiled parts.

template <class Container>
struct Inserts : Locked {
  void first() override { insert(1); }
  void second() override { insert(2); }
  bool is_right() override { return std::distance(items.begin(), items.end()) == 2; }
  void insert(int key) {
    const auto lock = hold();
    items.insert(items.end(), {key, key});
  }

  Container items;
};
using InsertsInAList = Inserts<std::list<std::pair<int, int>>>;
using InsertsInAMap = Inserts<std::map<int, int>>;
using InsertsInAHashMap = Inserts<std::unordered_map<int, int>>;

// Enough keys to take each path of the tree's balancing, which is bhat's own.
struct KeepsAMapInOrder : Case {
  static constexpr int kKeys = 61;
  void first() override {
    for (int at = 0; at < kKeys; ++at) map[at * 17 % kKeys] = at;
    for (int at = 0; at < kKeys - (faulty() ? 1 : 0); ++at) {
      if (const int key = (at + 1) * 23 % kKeys; key % 3 == 0) map.erase(key);
    }
  }
  bool is_right() override {
    int expected = 0;
    for (const auto& [key, at] : map) {
      expected += expected % 3 == 2 ? 2 : 1;
      if (key != expected) return false;
    }
    return std::prev(map.end())->first == expected && expected == kKeys - 2;
  }

  std::map<int, int> map;
};

struct AppendsToAString : Locked {
  void first() override {
    const auto lock = hold();
    text += "longer than fits inside a string";
  }
  void second() override { first(); }
  bool is_right() override { return text.size() == 64 && text.rfind("longer") == 32; }

  std::string text;
};

struct CopiesACString : Locked {
  void first() override {
    const auto lock = hold();
    std::strncpy(text.data(), "abc", text.size());
  }
  void second() override {
    const auto lock = hold();
    one = static_cast<int>(std::strlen(text.data()));
  }
  bool is_right() override { return one == 1 || one == 3; }

  std::array<char, 8> text{"z"};
};

struct SwapsASharedPointer : Case {
  void first() override { std::atomic_store(&shared, std::make_shared<int>(2)); }
  void second() override { one = *(faulty() ? shared : std::atomic_load(&shared)); }
  bool is_right() override { return one == 1 || one == 2; }

  std::shared_ptr<int> shared = std::make_shared<int>(1);
};

// The faulty form leaves its lock held when the exception passes.
struct ThrowsPastALock : Locked {
  void first() override {
    try {
      std::unique_lock lock(mutex);
      if (faulty()) lock.release();
      throw std::out_of_range("a message that the library must allocate");
    } catch (const std::logic_error& error) {
      x += *error.what() == 'a' ? 1 : 0;
    }
  }
  void second() override { first(); }
  bool is_right() override { return x == 2; }
};

struct ThrowsASystemError : Case {
  void first() override {
    try {
      throw std::system_error(faulty() ? EINTR : EAGAIN, std::generic_category());
    } catch (const std::system_error& error) {
      one = error.code().value();
    }
  }
  bool is_right() override { return one == EAGAIN; }
};

struct DoesNotCatch : Case {
  void first() override { one = std::array{1}.at(faulty() ? 1 : 0); }
};

// Threads, mutexes and memory.

struct KeepsAValueByKey : Case {
  KeepsAValueByKey() { pthread_key_create(&key, nullptr); }
  void first() override { count(one); }
  void second() override { count(faulty() ? one : other); }
  bool is_right() override { return one + other == 2; }
  void count(int& own) const {
    if (pthread_getspecific(key) == nullptr) pthread_setspecific(key, &own);
    ++*static_cast<int*>(pthread_getspecific(key));
  }

  pthread_key_t key{};
};

struct MakesAMutexAndLocksItTwice : Case {
  void first() override {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    if (!faulty()) pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&mutex, &attributes);
    for (int time = 0; time < 2; ++time) pthread_mutex_lock(&mutex);
    for (int time = 0; time < 2; ++time) pthread_mutex_unlock(&mutex);
  }

  pthread_mutex_t mutex{};
};

struct UnmapsEarly : Case {
  void first() override {
    one = *page;
    x = 1;
  }
  void second() override {
    while (x == 0 && !faulty()) {
    }
    munmap(page, sizeof *page);
  }
  bool is_right() override { return one == 0; }

  int* page = static_cast<int*>(
      mmap(nullptr, sizeof *page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
};

std::unique_ptr<Case> make_case(const char* name) {
  std::unique_ptr<Case> made;
  BHAT_CASE(LostWakeUp);
  BHAT_CASE(SpuriousWakeUp);
  BHAT_CASE(IgnoresATimeout);
  BHAT_CASE(TimedLock);
  BHAT_CASE(WakesBeforeItStores);
  BHAT_CASE(NeverNotifies);
  BHAT_CASE(PostsEarly);
  BHAT_CASE(CallsOnce);
  BHAT_CASE(TrustsALease);
  BHAT_CASE(InsertsInAList);
  BHAT_CASE(InsertsInAMap);
  BHAT_CASE(InsertsInAHashMap);
  BHAT_CASE(KeepsAMapInOrder);
  BHAT_CASE(AppendsToAString);
  BHAT_CASE(CopiesACString);
  BHAT_CASE(SwapsASharedPointer);
  BHAT_CASE(ThrowsPastALock);
  BHAT_CASE(SleepsTwice);
  BHAT_CASE(GivesUpWhileAnotherWaits);
  BHAT_CASE(ThrowsASystemError);
  BHAT_CASE(DoesNotCatch);
  BHAT_CASE(KeepsAValueByKey);
  BHAT_CASE(MakesAMutexAndLocksItTwice);
  BHAT_CASE(UnmapsEarly);
  return made;
}

}  // namespace

BHAT_OBJECT(TwoCalls<make_case>, "library-calls");
