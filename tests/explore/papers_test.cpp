// The papers' results, reproduced.
#include "explore/explore_fixture.hpp"

namespace bhat::test {
namespace {

class Papers : public ExploreTest {
 protected:
  static Words claim(const std::string& name, bool of_an_object) {
    return {own_subject("paper_claims.cpp"),
            "-I" + (source_dir() / "tools/catalog/subjects").string(),
            "-DCLAIM=" + name,
            of_an_object ? "-DOF_AN_OBJECT" : "-DOF_AN_ACM",
            "--memory",
            "sc"};
  }

  Json of_an_acm(const std::string& name) { return explored(claim(name, false)); }

  Json of_an_object(const std::string& name) {
    Words words = claim(name, true);
    words.insert(words.end(), {"--calls", "2", "--outcomes"});
    return explored(words);
  }
};

TEST_F(Papers, TheFourSlotMeetsItsSpecificationItsGuaranteeAndItsInvariant) {
  const Json result = explored({"four-slot", "--memory", "sc", "--writes", "5", "--reads", "4"});
  EXPECT_EQ(verdict_of(result), "holds");
  EXPECT_THAT(Words(result["conditions"]),
              testing::IsSupersetOf({"post of read: r' ∈ b̂", "guarantee of write: b' ≠ b ⇒ b' = v",
                                     "invariant: the two sides are never at one slot"}));
}

TEST_F(Papers, TheFirstOrTheLastValueIsRefutedBySeveralWritesInOneRead) {
  const Json result = of_an_acm("FirstOrLast");
  EXPECT_THAT(sentence_of(result), HasSubstr("breaks its postcondition \"r' = b ∨ r' = b'\""));
  EXPECT_EQ(result["failure"]["bounds"], "3 writes, 1 read");
}

TEST_F(Papers, TheThreeSlotClashIsThatOfFigureC2) {
  const Json result = explored({"three-slot-split"});
  EXPECT_EQ(verdict_of(result), "torn under sc");
  // The reader chooses a slot; a write ends; the next chooses that slot; only then does the reader claim it.
  const std::string trace = result["failure"]["trace"].dump();
  const std::size_t chosen = trace.find(R"("reader","what":"  load seq_cst written_)");
  const std::size_t ended = trace.find("store seq_cst written_", chosen);
  const std::size_t looked = trace.find("load seq_cst claimed_", ended);
  EXPECT_NE(trace.find("store seq_cst claimed_", looked), std::string::npos) << trace;
}

TEST_F(Papers, TheIntermediateAcmNeedsThreeSlots) {
  EXPECT_EQ(verdict_of(explored({"n-slot", "--memory", "sc", "--writes", "4"})), "holds");
  EXPECT_THAT(sentence_of(of_an_acm("TwoSlotsTakingTheClaimed")), HasSubstr("dw'(cr) = dw(cr)"));
  EXPECT_THAT(sentence_of(of_an_acm("TwoSlotsTakingTheWritten")),
              HasSubstr("changes b from 1 to a damaged value"));
  EXPECT_EQ(verdict_of(of_an_acm("TwoSlotsWaiting")), "hang under sc");
}

TEST_F(Papers, YPlusYSampledOnceIsEvenAndSampledTwiceIsNot) {
  EXPECT_EQ(verdict_of(of_an_object("OnceIsEven")), "holds");
  EXPECT_EQ(verdict_of(of_an_object("OnceIsAPossibleValue")), "holds");
  EXPECT_EQ(verdict_of(of_an_object("TwiceIsEven")), "guarantee under sc");
  EXPECT_EQ(verdict_of(of_an_object("TwiceIsAPossibleValue")), "guarantee under sc");
  EXPECT_EQ(verdict_of(of_an_object("TwiceIsAPossibleEvaluation")), "holds");
}

TEST_F(Papers, OwnershipIsCheckedAndARoleMustExist) {
  EXPECT_THAT(sentence_of(of_an_acm("ReaderOwnsAll")), HasSubstr("stores to last_pair_, which read owns"));
  EXPECT_THAT(error_of([&] { of_an_acm("MisspeltRole"); }),
              HasSubstr(R"(there is no operation "reader"; did you mean "read"?)"));
}

TEST_F(Papers, AWrongFutureIsRefuted) {
  EXPECT_EQ(verdict_of(of_an_object("RdcssAtTheLosersC1")), "guarantee under sc");
  EXPECT_EQ(verdict_of(of_an_object("RdcssAtTheFirstC1")), "guarantee under sc");
  EXPECT_THAT(error_of([&] { of_an_object("RdcssLeftInDoubt"); }), HasSubstr("leaves a Future unresolved"));
}

TEST_F(Papers, AnnotationsChangeNoOutcome) {
  const auto outcomes = [](const Json& result) { return result["models"][0]["exhausted"].at(0)["outcomes"]; };
  const Json annotated = explored({"rdcss", "--memory", "sc", "--calls", "2", "--outcomes"});
  EXPECT_GT(annotated["conditions"].size(), 0);
  EXPECT_GT(outcomes(annotated).size(), 20);
  EXPECT_EQ(outcomes(annotated), outcomes(of_an_object("RdcssUnannotated")));
}

}  // namespace
}  // namespace bhat::test
