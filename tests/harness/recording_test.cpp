// The real hot loop and collector, driven from one thread in a fixed order and stamped by the logical clock.
#include <bhat/check.hpp>
#include <bhat/witness_text.hpp>

#include <gmock/gmock.h>

#include "recording/collect.hpp"
#include "support/histories.hpp"

namespace bhat::test {
namespace {

using testing::ElementsAre;

// Each read follows a letter: v the value, u unchanged, b busy, n nothing filled in, a digit that write's
// value.
template <class T>
struct Scripted {
  explicit Scripted(const T& initial) : data(initial) {}
  void write(const T& value) {
    if (*script == '!') throw std::runtime_error("never returns");
    data = value;
    if (*script == '.') ++script;
  }
  Got read(T& out) {
    const char step = *script++;
    if (step == 'v') out = data;
    if (std::isdigit(step) != 0) detail::fill(out, step - '0');
    return step == 'u' ? Got::unchanged : step == 'b' ? Got::busy : Got::value;
  }

  T data;
  const char* script = "";
};

class Recording : public testing::Test {
 protected:
  Recording() {
    instance_.construct(&subject_, 13);
    for (recording::ThreadLog& thread_log : *thread_logs_) {
      thread_log.side.object = &subject_;
      thread_log.side.payload = values_[&thread_log - thread_logs_->data()].data();
      thread_log.side.clock.logical = &clock_;
    }
  }

  void writes(std::uint32_t count) { (*thread_logs_)[0].record(instance_.write_burst, count); }
  void reads(const char* script) {
    subject_.script = script;
    (*thread_logs_)[1].record(instance_.read_burst, static_cast<std::uint32_t>(std::strlen(script)));
  }
  Tally end_round() {
    Tally tally = recording::collect(*thread_logs_, {.payload = 13}, history_);
    for (recording::ThreadLog& thread_log : *thread_logs_) thread_log.rewind(13);
    return tally;
  }

  abi::Instance instance_ = detail::instantiate<detail::AsAcm, Scripted, 13>();
  Scripted<Payload<13>> subject_{{}};
  std::unique_ptr<std::array<recording::ThreadLog, 2>> thread_logs_ =
      std::make_unique<std::array<recording::ThreadLog, 2>>();
  std::array<std::array<std::byte, 128>, 2> values_{};
  std::atomic<std::int64_t> clock_{1000};
  History history_;
};

TEST_F(Recording, ABurstSharesOneInterval) {
  writes(2);
  reads("vv");
  end_round();
  EXPECT_THAT(operations_of(history_),
              ElementsAre(wrote(0, 1, 1, 2), wrote(0, 2, 1, 2), got(1, 2, 3, 4), got(1, 2, 3, 4)));
}

TEST_F(Recording, BusyIsCountedAndUnchangedIsTheLastValueGot) {
  reads("u");
  writes(1);
  reads("bvbu");
  reads("b");
  const Tally tally = end_round();
  EXPECT_THAT(operations_of(history_),
              ElementsAre(wrote(0, 1, 3, 4), got(1, 0, 1, 2), got(1, 1, 5, 6), got(1, 1, 5, 6)));
  EXPECT_EQ(std::tie(tally.reads, tally.busy, tally.advances), std::tuple(3, 3, 1));
}

TEST_F(Recording, AnOutputThatIsNotFilledShowsItsPoisonAndEndsTheBurst) {
  reads("vnv");
  EXPECT_EQ(end_round().reads, 2);
  const Verdict verdict = check(history_);
  ASSERT_EQ(headline(verdict), "violated (corrupt)");
  EXPECT_EQ(verdict.violation()->witness.sentence,
            "Thread 1 read a corrupt value: bytes 0-12 never filled in.");
}

TEST_F(Recording, ALaterRoundStandsAloneOnTheLastWrite) {
  writes(5);
  end_round();
  reads("v");
  end_round();
  EXPECT_THAT(operations_of(history_), ElementsAre(wrote(0, 5, 0, 0), got(1, 5, 1, 2)));
}

TEST_F(Recording, AValueFromAnEarlierRoundIsStaleNotCorrupt) {
  writes(2);
  reads("v");
  writes(3);
  end_round();
  reads("u");
  end_round();
  EXPECT_EQ(headline(check(history_)), "violated (stale)");
  EXPECT_EQ(headline(check(history_, Spec::monotonic)), "holds");
}

TEST_F(Recording, AFallFromOneRoundToTheNextIsSeen) {
  writes(5);
  reads("3");
  end_round();
  reads("2");
  end_round();
  EXPECT_EQ(headline(check(history_, Spec::monotonic)), "violated (inversion)");
}

TEST_F(Recording, ABurstThatIsCutOffKeepsWhatReturnedAndLeavesTheRestPending) {
  subject_.script = "..!";
  EXPECT_THROW(writes(9), std::runtime_error);
  end_round();
  EXPECT_THAT(operations_of(history_),
              ElementsAre(wrote(0, 1, 1, 2), wrote(0, 2, 1, 2), wrote(0, 3, 1, kNever)));
}

}  // namespace
}  // namespace bhat::test
