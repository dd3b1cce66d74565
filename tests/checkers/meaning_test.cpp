// What the fields of other people's histories mean, and what is refused since it could mean two things.
#include <bhat/check.hpp>
#include <bhat/text.hpp>

#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <random>

#include "basics/decimal.hpp"
#include "formats/reading.hpp"
#include "support/scratch.hpp"

namespace bhat::test {
namespace {

using testing::HasSubstr;
using Examples = std::vector<std::pair<std::string, std::string>>;

HistoryFile file_of(std::string_view bytes, const ReadOptions& options = {}) {
  formats::Input input(formats::memory_source(bytes));
  return formats::read_any(input, options);
}

// The model and each operation, or else the error. One that never returned has a question mark.
std::string meaning_of(std::string_view bytes, const ReadOptions& options = {}) try {
  const History history = file_of(bytes, options).history;
  std::vector<std::string> labels;
  for (const Operation& op : flatten(history)) {
    labels.push_back(label(op, history.symbols, history.model) +
                     (op.key != kNil ? " on " + history.symbols.show(op.key) : "") +
                     (pending(op) ? "?" : ""));
  }
  return fmt::format("{}: {}.", name(history.model), fmt::join(labels, ", "));
} catch (const Error& error) {
  return error.what();
}

void expect_meanings(const Examples& examples) {
  for (const auto& [bytes, meaning] : examples) EXPECT_THAT(meaning_of(bytes), HasSubstr(meaning)) << bytes;
}

std::string with(std::string_view column, std::string_view rows) {
  return fmt::format("thread,op,value,begin,end,{}\n{}", column, rows);
}

// One thread's operations in turn, each as `f`, the value of its call and that of its return.
std::string jepsen(std::initializer_list<std::array<const char*, 3>> operations) {
  std::string text;
  for (const auto& [f, call, reply] : operations)
    text += fmt::format(
        "{{:process 0 :type :invoke :f :{0} :value {1}}}\n{{:process 0 :type :ok :f :{0} :value {2}}}\n", f,
        call, reply);
  return text;
}

TEST(Meaning, AFieldThatSaysHowItWentIsUsedOrRefused) {
  for (const char* column : {"status", "result", "ok", "Success", "outcome"}) {
    EXPECT_EQ(meaning_of(with(
                  column,
                  "0,write,1,1,2,ok\n0,write,2,3,4,FAILED\n0,write,3,5,6,timed out\n1,read,,7,8,timeout\n")),
              "register: write 1, write 3?, read?.")
        << column;
  }
  expect_meanings(
      {{with("ok", "0,write,1,1,2,1\n0,write,2,3,4,0\n"), ": write 1."},
       {with("result", "0,write,5,1,2,1\n0,write,2,3,4,0\n1,read,5,5,6,1\n"), ": write 5, read 5."},
       {with("result", "0,write,5,1,2,0\n1,read,,5,6,5\n"), ": write 5, read 5."},
       {with("result", "0,write,5,1,2,0\n0,write,6,3,4,-1\n"), "line 3: the write has the result -1"},
       {with("result", "0,write,fail,1,2,\n1,read,,3,4,fail\n"), "read \"fail\""},
       {with("result", "0,cas,\"[5,6]\",1,2,0\n0,cas,\"[0,6]\",3,4,1\n"),
        "cas-register: cas [5 6] → false, cas [0 6]."},
       {with("status", "0,enqueue,1,1,2,full\n0,dequeue,,3,4,empty\n0,dequeue,,5,6,failed\n"),
        "queue: enqueue → false, dequeue nil."},
       {with("error", "0,write,1,1,2,\n0,write,2,3,4,connection reset\n"), ": write 1, write 2?."},
       {with("timed_out", "0,write,1,1,2,0\n0,write,2,3,4,1\n"), ": write 1, write 2?."},
       {with("status", "0,write,1,1,2,0\n0,write,2,3,4,0\n"), ": write 1, write 2."},
       {with("status", "0,write,1,1,2,0\n0,write,2,3,4,1\n"), "line 3: \"status\" has the code 1"},
       {with("status", "0,write,1,1,2,odd\n"), "give --ignore status"},
       {with("how", "0,write,1,1,2,failed\n"), "give --field status=how"}});
  EXPECT_EQ(meaning_of(with("rc", "0,write,1,1,2,1\n0,write,2,3,4,0\n"), {.fields = {{"ok", "rc"}}}),
            "register: write 1.");
}

TEST(Meaning, AFieldThatTellsObjectsApartIsAKeyAndTheRestAreNamed) {
  for (const char* column : {"key", "addr", "Object_ID"})
    EXPECT_EQ(meaning_of(with(column, "0,write,1,1,2,0x10\n1,read,1,3,4,32\n")),
              "register: write 1 on \"0x10\", read 1 on 32.");
  EXPECT_EQ(meaning_of(with("addr", "0,write,1,1,2,1\n1,read,1,3,4,2\n"), {.ignore = {"addr"}}),
            "register: write 1, read 1.");
  expect_meanings(
      {{with("key", "0,write,1,1,2,a\n0,write,1,3,4,b\n0,read,1,5,6,\n"), "line 4: the operation has no key"},
       {with("key,object", "0,write,1,1,2,1,2\n0,write,1,3,4,1,3\n"), "write 1 on [1 2], write 1 on [1 3]"}});
  EXPECT_THAT(file_of(with("cpu,note", "0,write,1,1,2,3,x\n")).reading.ignored_fields,
              testing::ElementsAre("cpu", "note"));
  EXPECT_THAT(file_of("{:process 0 :type :invoke :f :read :node 1 :time 5}").reading.ignored_fields,
              testing::ElementsAre("node"));
}

TEST(Meaning, OtherNamesAndArrangementsReadAsTheCleanFileDoes) {
  const History clean = file_of("thread,op,value,begin,end\n0,write,1,1,2\n1,read,0,3,4\n").history;
  for (
      const char* saved :
      {"tid,type,val,start,stop\n0,W,1,1,2\n1,R,0,3,4\n",
       "Thread ID;Operation;Data;Start time (ns);End time (ns)\n0;store;1;1;2\n1;load;0;3;4\n",
       "client,method,arg,ret,t_invoke,t_response\n0,put,1,,1,2\n1,get,,0,3,4\n",
       R"([{"ClientId":0,"op":"write","Input":1,"Call":1,"Return":2},{"ClientId":1,"op":"read","Output":0,"Call":3,"Return":4}])",
       "time,thread,event,op,value\n4,1,return,read,0\n1,0,invoke,write,1\n2,0,return,write,\n3,1,invoke,"
       "read,\n",
       R"({"ts":1,"tid":0,"type":"call","op":"write","value":1} {"ts":2,"tid":0,"type":"ok","op":"write"}
           {"ts":3,"tid":1,"type":"call","op":"read"} {"ts":4,"tid":1,"type":"return","op":"read","result":0})",
       R"({"run":{"cpus":[{"id":0}]},"data":{"ops":[{"thread":0,"op":"write","value":1,"begin":1,"end":2,},
           {"thread":1,"op":"read","value":0,"begin":3,"end":4}]},"model":"register"})",
       "```json\n// a run\n"
       R"({"thread":0,"op":"write","value":1,"begin":1,"end":2})"
       "\n"
       R"({"thread":1,"op":"read","value":0,"begin":3,"end":4})"
       "\n```\n",
       "{:history [{:thread 0 :op :write :value 1 :begin 1 :end 2} {:thread 1 :op :read :value 0 :begin 3 "
       ":end 4}] :valid? false}",
       "thread,op,value,begin,end\n,,,ns,ns\n0,write,1,1,2\n# a remark\n1,read,0,3,4\n"}) {
    ASSERT_EQ(meaning_of(saved), "register: write 1, read 0.") << saved;
    EXPECT_EQ(file_of(saved).history.lanes, clean.lanes) << saved;
  }
  EXPECT_EQ(file_of("who,op,n,in,out\n0,commit,1,1,2\n1,read,0,3,4\n",
                    {.fields = {{"thread", "who"}, {"value", "n"}, {"begin", "in"}, {"end", "out"}},
                     .operations = {{"write", "commit"}}})
                .history.lanes,
            clean.lanes);
  expect_meanings(
      {{"thread,op,old,new,begin,end\n0,cas,0,1,1,2\n", "cas [0 1]"},
       {"thread,op,value,start_ms,end_us\n0,write,1,1,2\n", "different units"},
       {"thread,op,n,begin,end\n0,write,1,1,2\n", "is that what \"n\" means? Then give --field value=NAME"},
       {"{:process 0 :type :invoke :f :read}\n{:process 0 :type :ok :f :read :saw 9}", "no read has a value"},
       {R"({"a":[{"thread":0,"op":"read","value":0,"begin":1}],"b":[{"thread":0,"op":"read","value":0,"begin":1}]})",
        R"(both "a" and "b")"}});
}

TEST(Meaning, OperationsNameTheModelUnlessTwoWouldFit) {
  expect_meanings(
      {{with("result", "0,offer,1,1,2,true\n0,poll,1,3,4,\n"), "queue: enqueue 1, dequeue 1."},
       {with("result", "0,try_lock,,1,2,0\n0,lock,,3,4,\n"), "mutex: acquire."},
       {with("result", "0,insert,4,1,2,1\n0,erase,5,3,4,0\n0,contains,4,5,6,1\n"),
        "set: add 4 → true, remove 5 → false, contains 4 → true."},
       {with("key,ok", "0,add,,1,2,4,1\n0,contains,,3,4,5,0\n"), "set: add 4 → true, contains 5 → false."},
       {with("key", "0,put,1,1,2,7\n0,delete,,3,4,7\n0,get,,5,6,8\n"),
        "kv: put 1 on 7, put nil on 7, get → nothing on 8."},
       {with("result", "0,push,1,1,2,\n"), "--model queue or --model stack"},
       {with("result", "0,add,1,1,2,\n0,remove,1,3,4,\n"), "--model queue or --model set"},
       {with("result", "0,contains,1,1,2,\n"), "has no result"},
       {with("result", "0,lock,7,1,2,\n1,lock,8,3,4,\n"), "--field key=value"}});
  EXPECT_EQ(meaning_of(with("ok", "0,push,1,1,2,0\n0,pop,,3,4,0\n"), {.model = BuiltinModel::stack}),
            "stack: push → false, pop → nothing.");
}

TEST(Meaning, WhatLooksLikeAFailureMayBeAnAnswer) {
  expect_meanings(
      {{with("result", "0,write,5,1,2,1\n1,read,,3,4,0\n"), ": write 5, read 0."},
       {with("result", "1,read,,3,4,false\n0,write,true,1,2,\n"), ": write true, read false."},
       {with("result", "0,lock,,1,2,0\n1,trylock,,3,4,16\n0,unlock,,5,6,0\n"), ": acquire, release."},
       {with("result", "0,lock,,1,2,\n1,try_lock,false,3,4,\n"), ": acquire."},
       {with("result", "1,try_lock,0,3,4,\n"), "--field result=value"},
       {with("key,result", "0,put,a,1,2,007,\n0,get,,3,4,7,pending\n0,delete,,5,6,7,false\n"),
        R"(on "007", get → "pending" on 7, get → nothing on 7.)"},
       {with("key,ok", "0,get,,1,2,7,false\n"), "that it failed or that the key was missing"},
       {with("key,result", "0,insert,50,1,2,5,true\n1,find,,3,4,5,true\n"), "give --ignore value"},
       {with("result", "1,dequeue,no,3,4,\n1,dequeue,NaN,5,6,\n0,enqueue,no,1,2,\n"),
        R"(dequeue "no", dequeue nil.)"},
       {with("error", "0,write,1,1,2,<nil>\n0,write,2,3,4,-\n"), ": write 1, write 2."},
       {with("timeout", "0,write,1,1,2,5\n0,write,2,3,4,1\n"), "may be a flag or a time"},
       {with("status", "0,write,1,1,2,0\n0,write,2,3,4,-1\n"), ": write 1, write 2?."},
       {with("status", "0,write,1,1,2,\n0,write,2,3,4,500\n"), "has the code 500"},
       {jepsen({{"add", "[1 3]", "[1 3]"}, {"read", "nil", "[1 #{3}]"}}), "set: add 3, read → [3]."},
       {jepsen({{"send", "[[:send 9 1]]", "[[:send 9 [0 1]]]"}}), "transactions"}});
}

TEST(Meaning, JepsensKeysAreSplitAndItsOtherKindsRefused) {
  expect_meanings(
      {{jepsen(
            {{"write", "[0 1]", "[0 1]"}, {"cas", "[1 [2 3]]", "[1 [2 3]]"}, {"read", "[0 nil]", "[0 1]"}}),
        "write 1 on 0, cas [2 3] on 1, read 1 on 0."},
       {jepsen({{"write", "[0 1]", "[0 1]"}, {"read", "nil", "[1 1]"}, {"read", "nil", "nil"}}),
        "write 1 on 0, read 1 on 1."},
       {jepsen({{"cas", "[0 1]", "[0 1]"}}), ": cas [0 1]."},
       {jepsen({{"enqueue", "[0 1]", "[0 1]"}}), ": enqueue [0 1]."},
       {jepsen({{"read", "[0 nil]", "[0 1 2]"}}), "line 2: the value [0 1 2] is no pair"},
       {jepsen({{"read", "[0 nil]", "[0 1 2]"}}), "give --ignore key"},
       {jepsen({{"add", "2", "2"}, {"read", "nil", "#{2 1}"}}), "set: add 2, read → [1 2]."},
       {jepsen({{"add", "1", "1"}, {"read", "nil", "1"}}), "a counter"},
       {jepsen({{"read", "nil", "{0 10, 1 10}"}}), "a bank"},
       {jepsen({{"transfer", "{:from 0}", "{:from 0}"}}), "a bank"},
       {jepsen({{"txn", "[[:append 1 2]]", "[[:append 1 2]]"}}), "transactions"},
       {jepsen({{"write", "[[:w 0 1]]", "[[:w 0 1]]"}}), "transactions"},
       {jepsen({{"generate", "nil", "4"}}), "of another kind"}});
  EXPECT_EQ(meaning_of(jepsen({{"write", "[0 1]", "[0 1]"}}), {.ignore = {"key"}}),
            "cas-register: write [0 1].");
}

TEST(Meaning, JepsensEventsGoByTheirIndex) {
  const auto events = [](std::string_view field, int first, int second) {
    return fmt::format(
        "{{:{0} 5 :process 0 :type :invoke :f :write :value 1}}\n{{:{0} 6 :process 0 :type :ok :f :write "
        ":value 1}}\n"
        "{{:{0} {1} :process 1 :type :invoke :f :read}}\n{{:{0} {2} :process 1 :type :ok :f :read :value "
        "0}}\n",
        field, first, second);
  };
  EXPECT_EQ(check(file_of(events("index", 1, 2), {.initial = "0"}).history).outcome(), Outcome::holds);
  EXPECT_EQ(check(file_of(events("index", 7, 8), {.initial = "0"}).history).outcome(), Outcome::violated);
  expect_meanings({{events("index", 5, 6), "has the :index 5 too"},
                   {events("time", 1, 2), "line 4: by its :time"},
                   {events("time", 4, 7), "write 1, read 0."}});
}

std::string stamped(std::initializer_list<std::string_view> stamps) {
  std::string text = "thread;op;value;begin;end\n";
  for (const auto* stamp = stamps.begin(); stamp != stamps.end(); stamp += 2)
    text += fmt::format("0;write;1;{};{}\n", stamp[0], stamp[1]);
  return text;
}

std::string stamps_in(const std::string& bytes) {
  const History history = file_of(bytes).history;
  std::vector<std::string> stamps;
  for (const Operation& op : flatten(history))
    stamps.insert(stamps.end(), {history.symbols.show_stamp(op.begin), history.symbols.show_stamp(op.end)});
  return fmt::to_string(fmt::join(stamps, " "));
}

TEST(Stamps, FractionsAndDatesStayExact) {
  EXPECT_EQ(stamps_in(stamped({"12", "12,5", "1797724800.123456789", "1797724800.12345679"})),
            "12.000000000 12.500000000 1797724800.123456789 1797724800.123456790");
  EXPECT_EQ(stamps_in(stamped({"-0.5", "1.2e-05", "1.250e+01", "12.750"})),
            "-0.500000 0.000012 12.500000 12.750000");
  EXPECT_EQ(stamps_in(stamped({"999", "1 024", "1,024,000", "1'024'001"})), "999 1024 1024000 1024001");
  EXPECT_EQ(stamps_in(stamped({"2026-03-01T00:30:00+01:00", "2026-02-28 23:30:00,25Z"})),
            "2026-02-28T23:30:00.00Z 2026-02-28T23:30:00.25Z");
  EXPECT_THAT(file_of(stamped({"0.000000000000000001", "1000"})).reading.notes,
              testing::ElementsAre(HasSubstr("to 15 decimals")));
  expect_meanings({{stamped({"5", "6", "1.024", "1.100"}), "could part thousands or decimals"},
                   {stamped({"2026-01-01T00:00:00Z", "2026-01-01T00:00:01"}), "some have none"},
                   {stamped({"1", "2026-01-01T00:00:01Z"}), "some are numbers"},
                   {stamped({"2026-02-30T00:00:00Z", ""}), "neither a number"}});
}

TEST(Stamps, AnyDecimalOrDateComesBackTheSame) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const Decimal number{static_cast<std::int64_t>(random()) >> random() % 64,
                         static_cast<int>(random() % 19)};
    ASSERT_TRUE(with_decimals(parse_decimal(show_decimal(number)).value(), number.decimals) == number.digits)
        << show_decimal(number);
    const Decimal seconds{number.digits, 9};
    ASSERT_TRUE(with_decimals(parse_date(show_date(seconds)).value().seconds, 9) == seconds.digits)
        << show_date(seconds);
  }
  EXPECT_EQ(show_time(parse_time("2026-12-20T19:00:00.25+01:00").value()), "2026-12-20T18:00:00.250Z");
  EXPECT_EQ(parse_time("2026-12-20T18:00:00+00:00"), parse_time("2026-12-20T18:00:00Z"));
}

TEST(Stamps, TheGreatestNumberMeansNeverAndAWrapIsRefused) {
  for (const char* never : {"9223372036854775807", "18446744073709551615", "4294967295", "2147483647", "inf"})
    EXPECT_EQ(meaning_of(stamped({"1", never, "5", "6"})), "register: write 1?, write 1.") << never;
  expect_meanings(
      {{stamped({"2147483640", "2147483647"}), ": write 1."},
       {stamped({"4294967100", "4294967110", "10", "20"}), "a 32-bit counter had wrapped"},
       {stamped({"10", "20", "4294967100", "4294967110"}), "a 32-bit counter had wrapped"},
       {stamped({"2147483000", "2147483100", "-2147483000", "-2147482000"}), "a 32-bit counter had wrapped"},
       {stamped({"65000", "65100", "10", "20", "30", "40"}), "a 16-bit counter had wrapped"},
       {stamped({"4294967100", "10"}), "has the counter wrapped?"},
       {stamped({"10", "20", "2000000000", "2000000001", "4294967100", "4294967110"}),
        "write 1, write 1, write 1."}});
  EXPECT_EQ(meaning_of(stamped({"4294967100", "4294967110", "10", "20"}), {.no_wrap = true}),
            "register: write 1, write 1.");
}

TEST(Meaning, OnlyARowBeforeTheLastMayLeaveOffItsEmptyEnd) {
  expect_meanings(
      {{"thread,op,value,begin,end\n0,write,1,1\n1,read,0,3,4\n", "write 1?, read 0."},
       {"thread,op,value,begin,end\n0,write,1,1,2\n1,read,0,3\n\n", "line 3: the row has 4 cells"}});
}

TEST(Meaning, AZeroFromALockOrADeleteIsTakenOnlyWhereTheFileShowsWhatItMeans) {
  const std::string kv = "thread,op,key,value,ret,begin,end\n";
  expect_meanings({
      {with("ret", "0,lock,,1,2,0\n0,unlock,,3,4,0\n0,lock,,5,6,0\n0,unlock,,7,,\n"),
       "acquire, release, acquire, release?."},
      {with("ret", "0,lock,,1,2,0\n1,lock,,3,4,0\n"), "cannot tell whether that is a failure"},
      {with("ret", "0,lock,,1,2,0\n0,unlock,,3,4,\n"), "cannot tell whether that is a failure"},
      {with("ret", "0,try_lock,,1,2,1\n0,unlock,,3,4,0\n"), "cannot tell whether that is a failure"},
      {with("ret", "0,lock,,1,2,1\n1,lock,,3,4,0\n0,unlock,,5,6,\n"), "mutex: acquire, release."},
      {kv + "0,put,a,x,0,1,2\n0,delete,a,,0,3,4\n", "kv: put \"x\", put nil."},
      {kv + "0,put,a,x,1,1,2\n0,delete,a,,0,3,4\n", "get → nothing."},
      {kv + "0,put,a,x,,1,2\n0,delete,a,,0,3,4\n", "cannot tell whether that is a failure"},
  });
  EXPECT_THAT(file_of(kv + "0,put,a,x,,1,2\n0,delete,a,,true,3,4\n").reading.notes,
              testing::Contains(HasSubstr("Not judged: whether the key was there")));
  EXPECT_THAT(file_of(kv + "0,append,a,[1],,1,2\n").reading.notes,
              testing::Contains(HasSubstr("was read as a list")));
}

TEST(Meaning, ATxnsReturnMayAddOnlyWhatItsReadsSaw) {
  const ReadOptions named{.model = BuiltinModel::multi_register};
  EXPECT_THAT(meaning_of(jepsen({{"txn", "[[:write :x 1] [:read :y nil]]", "[[:read :y 0]]"}}), named),
              HasSubstr("its call has other writes"));
  EXPECT_EQ(
      meaning_of(
          R"({"thread":0,"op":"txn","value":[["r",":x",null]],"result":[["r",":x",3]],"begin":1,"end":2})",
          named),
      meaning_of(jepsen({{"txn", "[[:read :x nil]]", "[[:read :x 3]]"}}), named));
  ReadOptions with_a_map = named;
  with_a_map.initial = "{:x 1}";
  EXPECT_THAT(meaning_of(jepsen({{"txn", "[[:read :x nil]]", "[[:read :x 1]]"}}), with_a_map),
              HasSubstr("--initial is one value"));
}

}  // namespace
}  // namespace bhat::test
