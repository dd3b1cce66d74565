#include <bhat/detail/payload.hpp>

#include <gmock/gmock.h>

#include <random>

#include "recording/damaged_value.hpp"

namespace bhat::test {
namespace {

using detail::identify;
using detail::kPoison;
using enum Part::Source;

template <class T>
T made_by(std::uint64_t number) {
  T payload;
  detail::fill(payload, number);
  return payload;
}

template <class T>
T spliced(std::uint64_t head, std::uint64_t tail, std::size_t cut) {
  T payload = made_by<T>(tail);
  std::memcpy(payload.bytes, made_by<T>(head).bytes, cut);
  return payload;
}

template <class T>
Damage dissected(const T& payload, recording::Writes during) {
  return recording::dissect(std::as_bytes(std::span(payload.bytes)), during, 1'000'000);
}

template <class T>
class Payloads : public testing::Test {};
using Sizes = testing::Types<Payload<8>, Payload<9>, Payload<13>, Payload<64>, Payload<251>, Payload<4099>>;
TYPED_TEST_SUITE(Payloads, Sizes, );

TYPED_TEST(Payloads, TellWhichWriteTheyCameFrom) {
  for (const std::uint64_t number : {0UL, 1UL, 255UL, 65536UL, kPoison - 1, kPoison})
    EXPECT_EQ(identify(made_by<TypeParam>(number)), number);
  EXPECT_GE(identify(TypeParam{}), kPoison);
}

TYPED_TEST(Payloads, EveryByteIsChecked) {
  for (std::size_t at = 0; at < sizeof(TypeParam); ++at) {
    auto payload = made_by<TypeParam>(77);
    payload.bytes[at] ^= 1U << (at % 8);
    ASSERT_GE(identify(payload), kPoison) << "byte " << at;
  }
}

TYPED_TEST(Payloads, ATearAtAnyByteNamesBothWrites) {
  for (std::uint32_t cut = 1; cut < sizeof(TypeParam); ++cut) {
    const auto payload = spliced<TypeParam>(500, 501, cut);
    ASSERT_GE(identify(payload), kPoison) << cut;
    ASSERT_EQ(dissected(payload, {500, 501}),
              (Damage{{0, cut, write, 500}, {cut, std::uint32_t{sizeof payload} - cut, write, 501}}));
  }
}

TEST(Payload, ConsecutiveWritesDifferInEveryByte) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const std::uint64_t number = random() % (kPoison - 1);
    const auto old = made_by<Payload<41>>(number);
    const auto next = made_by<Payload<41>>(number + 1);
    for (std::size_t at = 0; at < sizeof old; ++at) ASSERT_NE(old.bytes[at], next.bytes[at]) << number;
  }
}

TEST(Payload, WholeWordsNameWritesThatAreFarApart) {
  EXPECT_EQ(dissected(spliced<Payload<64>>(3, 65539, 24), {}),
            (Damage{{0, 24, write, 3}, {24, 40, write, 65539}}));
}

TEST(Payload, AShortTailIsTracedAcrossALap) {
  EXPECT_EQ(dissected(spliced<Payload<13>>(3, 65539, 8), {3, 70'000}),
            (Damage{{0, 8, write, 3}, {8, 5, write, 65539}}));
}

TEST(Payload, AmongManyWritesOneByteProvesNothing) {
  EXPECT_EQ(dissected(spliced<Payload<9>>(3, 65539, 8), {3, 70'000}),
            (Damage{{0, 8, write, 3}, {8, 1, unknown}}));
}

TEST(Payload, ATailThatWasNotCopiedIsUntouched) {
  EXPECT_EQ(dissected(spliced<Payload<13>>(9, kPoison, 8), {9, 9}),
            (Damage{{0, 8, write, 9}, {8, 5, untouched}}));
}

TEST(Payload, AWordInTheWrongPlaceComesFromNoWrite) {
  auto payload = made_by<Payload<24>>(9);
  std::memcpy(payload.bytes + 8, payload.bytes, 8);
  EXPECT_GE(identify(payload), kPoison);
  EXPECT_EQ(dissected(payload, {9, 9}), (Damage{{0, 8, write, 9}, {8, 8, unknown}, {16, 8, write, 9}}));
}

}  // namespace
}  // namespace bhat::test
