// Two threads make one call each, and then `is_right` must be true. The environment variable CASE chooses the
// code, and with FAULTY set it has a fault that the sound form lacks.
#pragma once

#include <bhat/object.hpp>

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <memory>

/// In `make_case`, whose result is `made`.
#define BHAT_CASE(...) \
  if (std::strcmp(name, #__VA_ARGS__) == 0) made = std::make_unique<__VA_ARGS__>()

namespace bhat::test {

inline constexpr auto kRelaxed = std::memory_order_relaxed;
inline constexpr auto kAcquire = std::memory_order_acquire;
inline constexpr auto kRelease = std::memory_order_release;

inline bool faulty() { return std::getenv("FAULTY") != nullptr; }

struct Case {
  Case() = default;
  Case(const Case&) = delete;
  Case& operator=(const Case&) = delete;
  virtual ~Case() = default;
  virtual void first() = 0;
  virtual void second() {}
  virtual bool is_right() { return true; }

  std::atomic<int> x{0};
  std::atomic<int> y{0};
  int one = 0;
  int other = 0;
};

template <std::unique_ptr<Case> (*MakeCase)(const char* name)>
class TwoCalls {
 public:
  static constexpr int max_length = 1;

  void first() { case_->first(); }
  void second() { case_->second(); }
  bool is_right() { return case_->is_right(); }

  static bhat::Op workload(bhat::Turn<TwoCalls>& turn) {
    return turn.thread == 0 ? BHAT_CALL(turn, first) : BHAT_CALL(turn, second);
  }
  static bhat::Op closing(bhat::Turn<TwoCalls>& turn) { return BHAT_CALL(turn, is_right); }

  struct Model {
    static void first() {}
    static void second() {}
    static bool is_right() { return true; }
  };

 private:
  std::unique_ptr<Case> case_ = MakeCase(std::getenv("CASE"));
};

}  // namespace bhat::test
