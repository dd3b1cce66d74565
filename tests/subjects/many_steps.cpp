// Cases whose states would be too many without a reduction, or whose traces are long.
#include <array>

#include "case.hpp"

namespace {

using namespace bhat::test;

// Under pso, any of those stores could leave first.
struct FillsANode : Case {
  struct Node {
    int key = 0;
    std::array<std::atomic<int>, 28> fields{};
  };

  void first() override {
    for (std::size_t at = 0; at < node->fields.size(); ++at) node->fields[at * 3 % 28].store(1, kRelaxed);
    x.store(1, faulty() ? kRelaxed : kRelease);
  }
  void second() override {
    if (x.load(kAcquire) == 0) return;
    for (std::size_t at = 0; at < node->fields.size(); ++at)
      one += 1 - node->fields[at * 3 % 28].load(kRelaxed);
  }
  bool is_right() override { return one == 0; }

  std::unique_ptr<Node> node = std::make_unique<Node>();
};

struct CopiesByTheByte : Case {
  void first() override {
    x.store(1, kRelaxed);
    std::atomic_thread_fence(kRelease);
    for (std::atomic<char>& byte : bytes) byte.store(1, kRelaxed);
    x.store(2, kRelease);
  }
  void second() override {
    const int before = x.load(kAcquire);
    for (std::size_t at = 0; at < bytes.size(); ++at) copy[at] = bytes[at].load(kRelaxed);
    if (!faulty()) std::atomic_thread_fence(kAcquire);
    one = x.load(kRelaxed) == before && before != 1 ? 1 : 0;
  }
  bool is_right() override { return one == 0 || copy.front() == copy.back(); }

  std::array<std::atomic<char>, 48> bytes{};
  std::array<char, 48> copy{};
};

// In the faulty form the other thread does touch the count, but only after the first's last step.
struct CountsAlone : Case {
  void first() override {
    for (int turn = 0; turn < 100; ++turn) own[0].store(own[0].load(kRelaxed) + 1, kRelaxed);
    x = 1;
    own[0].store(own[0].load() + 1);
  }
  void second() override {
    for (int turn = 0; turn < 100; ++turn) own[1].fetch_add(1);
    if (faulty() && x == 1) own[0].fetch_add(1), y = 1;
  }
  bool is_right() override { return own[0] == 101 + y; }

  std::array<std::atomic<int>, 2> own{};
};

std::unique_ptr<Case> make_case(const char* name) {
  std::unique_ptr<Case> made;
  BHAT_CASE(FillsANode);
  BHAT_CASE(CopiesByTheByte);
  BHAT_CASE(CountsAlone);
  return made;
}

}  // namespace

BHAT_OBJECT(TwoCalls<make_case>, "many-steps");
