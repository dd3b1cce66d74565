// The implementations by themselves, on one thread and with an ordinary value type.
#include <bhat/impls/faulty/four_slot_acqrel.hpp>
#include <bhat/impls/faulty/one_slot.hpp>
#include <bhat/impls/faulty/stale_cache.hpp>
#include <bhat/impls/faulty/three_slot_split.hpp>
#include <bhat/impls/faulty/two_copies.hpp>
#include <bhat/impls/faulty/two_slot.hpp>
#include <bhat/impls/four_slot.hpp>
#include <bhat/impls/four_slot_fenced.hpp>
#include <bhat/impls/multi_reader.hpp>
#include <bhat/impls/mutex.hpp>
#include <bhat/impls/n_slot.hpp>
#include <bhat/impls/seqlock.hpp>
#include <bhat/impls/sequence.hpp>
#include <bhat/impls/triple_buffer.hpp>

#include <gtest/gtest.h>

#include <random>

namespace bhat::impls {
namespace {

static_assert(!std::is_convertible_v<Pair, Slot> && !std::is_convertible_v<Slot, Pair>);

using Triple = std::array<int, 3>;

template <class Acm>
class OneThread : public testing::Test {};

using Acms = testing::Types<FourSlot<Triple>, FourSlotFenced<Triple>, NSlot<Triple>, NSlot<Triple, 4>,
                            NSlot<Triple, 256>, Sequence<Triple>, TripleBuffer<Triple>, Seqlock<Triple>,
                            MultiReader<Triple>, MultiReader<Triple, 1>, Mutex<Triple>,
                            faulty::OneSlot<Triple>, faulty::TwoSlot<Triple>, faulty::ThreeSlotSplit<Triple>,
                            faulty::FourSlotAcqRel<Triple>, faulty::TwoCopies<Triple>>;
TYPED_TEST_SUITE(OneThread, Acms, );

// For the faulty ones, this shows that their faults need concurrency.
TYPED_TEST(OneThread, EveryReadReturnsTheLastWrite) {
  Triple last{-1, -2, -3};
  TypeParam acm(last);
  std::mt19937 random(1);
  for (int i = 0; i < 5000; ++i) {
    Triple out{};
    if (i > 2 && random() % 2 == 0) {
      acm.write(last = {i, 2 * i, 3 * i});
    } else {
      acm.read(out);
      ASSERT_EQ(out, last) << "step " << i;
    }
  }
}

TEST(StaleCache, MissesAFinishedWriteOnEveryOtherRead) {
  faulty::StaleCache<int> acm(0);
  int out = -1;
  acm.read(out);
  acm.write(1);
  acm.read(out);
  EXPECT_EQ(out, 0);
  acm.read(out);
  EXPECT_EQ(out, 1);
}

// A value that runs the other side's operations in the middle of being copied out.
struct Interrupted {
  Interrupted() = default;
  Interrupted(const Interrupted&) = default;
  explicit Interrupted(int number) : first(number), second(number) {}
  Interrupted& operator=(const Interrupted& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    first = other.first;
    if (between != nullptr) (*between)();
    second = other.second;
    return *this;
  }

  int first = 0;
  int second = 0;
  const std::function<void()>* between = nullptr;
};

template <class Acm>
bool tears_when_lapped() {
  for (int lap = 1; lap < 40; ++lap) {
    Acm acm(Interrupted(0));
    int number = 0;
    const std::function<void()> writes = [&] {
      for (int i = 0; i < lap; ++i) acm.write(Interrupted(++number));
    };
    for (int read = 0; read < 8; ++read) {
      Interrupted out;
      out.between = &writes;
      acm.read(out);
      if (out.first != out.second) return true;
    }
  }
  return false;
}

TEST(Slots, TheWriterAvoidsTheSlotBeingRead) {
  EXPECT_FALSE(tears_when_lapped<FourSlot<Interrupted>>());
  EXPECT_FALSE(tears_when_lapped<FourSlotFenced<Interrupted>>());
  EXPECT_FALSE(tears_when_lapped<NSlot<Interrupted>>());
  EXPECT_FALSE((tears_when_lapped<NSlot<Interrupted, 7>>()));
  EXPECT_FALSE(tears_when_lapped<TripleBuffer<Interrupted>>());
  EXPECT_FALSE((tears_when_lapped<MultiReader<Interrupted, 1>>()));
  EXPECT_FALSE(tears_when_lapped<Sequence<Interrupted>>());
  EXPECT_TRUE(tears_when_lapped<faulty::TwoSlot<Interrupted>>());
}

}  // namespace
}  // namespace bhat::impls
