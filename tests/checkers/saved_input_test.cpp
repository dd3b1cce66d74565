// Files as people and other tools save them.
#include <bhat/check.hpp>
#include <bhat/files.hpp>
#include <bhat/witness_text.hpp>

#include <gmock/gmock.h>

#include <random>
#include <regex>

#include "formats/reading.hpp"
#include "support/histories.hpp"
#include "support/scratch.hpp"

namespace bhat::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

History parsed(std::string_view bytes, const ReadOptions& options = {}) {
  formats::Input input(formats::memory_source(bytes));
  return formats::read_any(input, options).history;
}

std::string refusal_of(std::string_view bytes) {
  return error_of([&] { parsed(bytes); });
}

std::vector<std::string> labels_of(const History& history) {
  std::vector<std::string> labels;
  for (const Operation& op : flatten(history))
    labels.push_back(label(op, history.symbols) + (pending(op) ? "?" : ""));
  return labels;
}

std::string sample(const char* name) { return read_file(source_dir() / "tests/samples" / name); }
std::string replaced(const std::string& text, const char* pattern, const char* with) {
  return std::regex_replace(text, std::regex(pattern), with);
}

std::string widened(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST(SavedInput, EncodingsAndLineEndingsChangeNothing) {
  for (const char* name : {"stale.csv", "history-v1.jsonl", "knossos.edn", "etcd.log"}) {
    const std::string clean = sample(name);
    for (const std::string& saved :
         {"\xEF\xBB\xBF" + clean, "\xFF\xFE" + widened(clean, false), "\xFE\xFF" + widened(clean, true),
          widened(clean, false), replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"),
          clean + "\n\n"}) {
      EXPECT_EQ(parsed(saved, {.any_operation = true}).lanes, parsed(clean, {.any_operation = true}).lanes)
          << name;
    }
  }
}

TEST(SavedInput, ASpreadsheetsHabitsChangeNothing) {
  const std::string clean = sample("stale.csv");
  for (const std::string& saved :
       {replaced(clean, ",", ";"), replaced(clean, ",", "\t"), replaced(clean, ",", " , "),
        replaced(clean, "([^,\n]+)", "\"$1\""), replaced(clean, "thread,op,value", "Thread,OP, Value"),
        replaced(clean, "([^,\n]*),([^,\n]*),(.*)", "$2,$3,$1"),
        replaced(clean, "(.+)", "\"a, \"\"note\"\"\nhere\",$1,"), "Bench 3: value, begin\n\n" + clean,
        "sep=,\n" + clean, replaced(clean, "\n", "\n,,,,\n\n"), replaced(clean, "00,", "00.0,"),
        replaced(clean, "write", "Write"), replaced(clean, "1000", "0x3E8"),
        replaced(clean, "\n1,", "\nthread,op,value,begin,end\n1,")}) {
    EXPECT_EQ(parsed(saved).lanes, parsed(clean).lanes) << saved;
  }
}

TEST(SavedInput, JsonMayBeAnArrayOrIndentedOrQuoted) {
  for (
      const char* saved :
      {R"([{"thread":0,"op":"write","value":1,"begin":2,"end":3},{"thread":1,"op":"read","value":1,"begin":4,"end":5}])",
       "[\n {\n  \"Thread\": \"0\", \"op\": \"write\",\n \"value\": \"1\", \"begin\": \"2\", \"end\": 3.0, "
       "\"x\": {\"y\": \"}\"}\n },\n"
       R"( {"end":5,"begin":4,"value":1.0,"op":"read","thread":1} ])"}) {
    EXPECT_THAT(operations_of(parsed(saved)), ElementsAre(wrote(0, 1, 2, 3), got(1, 1, 4, 5))) << saved;
  }
}

const std::string kHeader = "thread,op,value,begin,end\n";

TEST(SavedInput, ADequeueThatIsNotOkFoundNothing) {
  EXPECT_THAT(labels_of(parsed(R"({"thread":0,"op":"dequeue","value":null,"ok":false,"begin":0,"end":1})",
                               {.model = BuiltinModel::queue})),
              ElementsAre("dequeue nil"));
}

TEST(SavedInput, LongStampsStayExact) {
  for (const char* high : {"17977248000000000", "92233720368547758", "184467440737095515"}) {
    const std::string text = kHeader + fmt::format("0,write,1,{0}00,{0}08\n1,read,0,{0}09,{0}11\n", high);
    EXPECT_THAT(draw(check(parsed(text))), HasSubstr(fmt::format("{0}09  {0}11", high)));
  }
}

TEST(SavedInput, RoundedStampsAreRefusedWithThatCause) {
  for (const std::string& saved :
       {kHeader + "0,write,1,1.79E+18,1.79E+18\n", replaced(kHeader, ",", ";") + "0;write;1;1,79E+11;5\n",
        kHeader + "1.40737E+14,write,1,0,1\n", replaced(kHeader, ",", ";") + "0;write;1,23457E+11;0;1\n",
        kHeader + "0,write,1,1797724800000010000,1797724800000020000\n",
        std::string(R"({"thread":0,"op":"write","value":1,"begin":1.79e11,"end":null})"),
        std::string(R"({"thread":0,"op":"write","value":1,"begin":1797724800000000000.0,"end":null})")}) {
    EXPECT_THAT(refusal_of(saved), HasSubstr("rounded")) << saved;
  }
  EXPECT_EQ(refusal_of(kHeader + "0,write,1,1797724800001000000,1797724800002000000\n"), "(no error)");
}

TEST(SavedInput, WhatIsMalformedIsRefusedWithLineAndCause) {
  const std::string op = R"({"thread":0,"op":"write","value":1,"begin":0,"end":1})";
  const std::string invoke = "{:process 0 :type :invoke :f :read :value nil}\n";
  for (const auto& [saved, cause] : std::vector<std::pair<std::string, std::string>>{
           {kHeader + "0,write,1,0,1\n1,read,1,2", "line 3: the row has 4 cells"},
           {kHeader + "0,write,1,1,000,2,000\n", "line 2: the row has 7 cells"},
           {kHeader + "0,write,1,0,1\n1,read,#N/A,2,3\n", "line 3: the value on line 3 is text"},
           {kHeader + "0,write,1,0,1\n#DIV/0!,read,1,2,3\n", "line 3: the thread on line 3 is text"},
           {replaced(op, "1}", "01}"), "line 1: a number is malformed"},
           {"thread,op,value,begin,end,note\n0,write,1,10,2", "it is cut short"},
           {fmt::format("{}\n{}", op, replaced(op, "end", "ned")), "line 2: is \"ned\" meant"},
           {"thread,op,value,begin,end,result\n0,read,0,0,1,7\n",
            "the read has the value 0 but the result 7"},
           {"0\t:invoke\t:read\tnil\n0\t:okk\t:read\t7\n", "line 2: the type is \"okk\""},
           {"0 :invoke :read nil\nINFO jepsen.util - 0 :ok :read 7\n",
            "line 2: this line has a logger's prefix"},
           {kHeader + "0,write,,0,1\n", "line 2: the write has no value"},
           {kHeader + "0,write,1,12:00,1\n", "line 2: begin is \"12:00\""},
           {kHeader + "0,wirte,1,0,1\n", "line 2: no built-in model has an operation \"wirte\""},
           {kHeader + "0,write,1,0,1\n0,enqueue,1,2,3\n",
            "line 3: the model register has no operation enqueue; use --model queue"},
           {kHeader + "0,write,\"1,0,1\n", "a quote that opens on line 2"},
           {kHeader, "no operations"},
           {fmt::format("[{0},\n{0}", op), "line 2: the array is not closed"},
           {op + "\nhello", "line 2: not a JSON object"},
           {replaced(op, "end", "left"), "is that what \"left\" means"},
           {replaced(op, "thread", "begin"), "\"begin\" is there twice"},
           {"{\"value\":" + std::string(100, '['), "nests deeper than the limit of 64"},
           {"{:value " + std::string(100, '['), "nests deeper than the limit of 64"},
           {"[" + invoke, "line 2: the [ is not closed"},
           {invoke + invoke, "line 2: process 0 starts an operation while"},
           {invoke + "{:process 0 :type :ok :f :write :value 1}", "line 2: process 0 completes a write"},
           {invoke + "{:process 0 :type :ok :f", "line 2: the record is cut short"},
           {"0\t:invoke\t:cas\t7\n", "line 1: a cas has the value [expected, new]"},
           {"Dear diary,\n", "no history that bhat knows"},
           {"\x1F\x8B\x08", "the gzip data is cut short"},
           {std::string(3 << 20, 'x'), "longer than the limit"}}) {
    EXPECT_THAT(refusal_of(saved), HasSubstr(cause)) << saved.substr(0, 200);
  }
  std::string crowd = kHeader;
  for (std::size_t thread = 0; thread <= kMaxThreads; ++thread)
    crowd += fmt::format("{},read,0,0,0\n", thread);
  EXPECT_THAT(refusal_of(crowd), HasSubstr("line 65538: more than 65536 threads"));
}

TEST(SavedInput, OkMayBeANumberAndStandBesideAResult) {
  EXPECT_THAT(labels_of(parsed(
                  "thread,op,value,begin,end,ok\n0,enqueue,5,0,1,1\n0,dequeue,5,2,3,1\n0,dequeue,,4,5,0\n",
                  {.model = BuiltinModel::queue})),
              ElementsAre("enqueue 5", "dequeue 5", "dequeue nil"));
  EXPECT_THAT(
      labels_of(parsed(R"({"thread":0,"op":"cas","value":[1,2],"result":null,"ok":false,"begin":0,"end":1}
                                  {"thread":0,"op":"read","result":7,"ok":true,"begin":2,"end":3})",
                       {.model = BuiltinModel::cas_register})),
      ElementsAre("cas [1 2] → false", "read 7"));
}

TEST(SavedInput, AnyDamageGivesAHistoryOrAnError) {
  std::mt19937 random(1);
  int refused = 0;
  for (int i = 0; i < 8000; ++i) {
    static const std::array samples{sample("stale.csv"), sample("history-v1.jsonl"), sample("knossos.edn"),
                                    sample("etcd.log")};
    std::string bytes = samples[i % samples.size()];
    bytes.replace(random() % bytes.size(), random() % 4, bytes.substr(random() % bytes.size(), random() % 4));
    refused += error_of([&] { draw(check(parsed(bytes))); }) != "(no error)" ? 1 : 0;
  }
  EXPECT_THAT(refused, testing::AllOf(testing::Gt(2000), testing::Lt(7500)));
}

TEST(Jepsen, EdnComesAsAVectorAListOrAMapALine) {
  const std::string vector = sample("knossos.edn");
  EXPECT_THAT(labels_of(parsed(vector)), ElementsAre("write 1", "cas [1 2]", "read 1"));
  const std::string bare = replaced(replaced(vector, "\n\\[", "\n"), "\\]\n$", "\n");
  EXPECT_EQ(parsed(bare).lanes, parsed(vector).lanes);
  EXPECT_EQ(parsed("(" + bare + " #_{:discarded 1})").lanes, parsed(vector).lanes);
  EXPECT_EQ(parsed(vector).initial, kNil);
}

TEST(Jepsen, ALogHasItsOtherLinesAndItsNemesisPassedOver) {
  const std::string log =
      sample("etcd.log") +
      "Linearizable prefix was:\n0\t:invoke\t:write\t1\nWARN  jepsen.core - Process 3 :fail :read here\n";
  EXPECT_THAT(labels_of(parsed(log)),
              ElementsAre("write 1", "cas [1 2]", "write 4?", "cas [3 0] → false", "read 1"));
  EXPECT_EQ(parsed(replaced(log, "INFO  jepsen.util -",
                            "INFO [2026-01-02 03:04:05,678] jepsen worker 1 - jepsen.print"),
                   {.dialect = Dialect::etcd})
                .lanes,
            parsed(log).lanes);
}

TEST(Jepsen, ColoursInALogChangeNothing) {
  EXPECT_EQ(parsed(replaced(sample("etcd.log"), "(:ok|INFO)", "\x1b[1;32m$1\x1b[0m")).lanes,
            parsed(sample("etcd.log")).lanes);
}

TEST(Jepsen, TheDialectsDifferOnFailuresAndNil) {
  const std::string json =
      R"([{"process":0,"type":"invoke","f":"cas","value":[1,2]}, {"process":0,"type":"fail","f":"cas","value":[1,2]},
    {"process":"nemesis","type":"info","f":"start","value":{"n1":["n2"]}},
    {"process":0,"type":"invoke","f":"read","value":null}, {"process":0,"type":"ok","f":"read","value":null},
    {"process":1,"type":"invoke","f":"write","value":3}])";
  EXPECT_THAT(labels_of(parsed(json)), ElementsAre("write 3?"));
  EXPECT_THAT(labels_of(parsed(json, {.dialect = Dialect::etcd})),
              ElementsAre("cas [1 2] → false", "read nil", "write 3?"));
  EXPECT_THAT(labels_of(parsed(sample("etcd.log"), {.dialect = Dialect::knossos})),
              testing::Not(testing::Contains(HasSubstr("false"))));
}

}  // namespace
}  // namespace bhat::test
