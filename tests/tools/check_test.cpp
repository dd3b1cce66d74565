#include <bhat/compile.hpp>
#include <bhat/files.hpp>

#include <fmt/ranges.h>

#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

using CheckCommand = CommandTest;

TEST_F(CheckCommand, TakesAnInitialValue) {
  const std::string history = R"({"thread":1,"op":"read","value":7,"begin":0,"end":1})";
  EXPECT_EQ(bhat({"check", "-"}, history).status, 1);
  EXPECT_EQ(bhat({"check", "-", "--initial", "7"}, history).status, 0);
  EXPECT_EQ(schema_errors(bhat({"check", "-", "--json"}, history).json(), "check"), "");
  EXPECT_THAT(bhat({"check", "-", "--initial", "7", "--model", "queue"},
                   "thread,op,value,begin,end\n0,dequeue,7,0,1\n")
                  .err,
              HasSubstr("a queue starts empty"));
}

TEST_F(CheckCommand, SaysHowManyOperationsNeverReturned) {
  EXPECT_THAT(bhat({"check", "-"}, "thread,op,value,begin,end\n0,write,1,0,1\n1,read,0,5,\n").out,
              HasSubstr("holds; 2 operations (1 never returned)"));
}

TEST_F(CheckCommand, NamesAFileThatItCannotRead) {
  EXPECT_THAT(refusal({"check", "absent.jsonl"}), HasSubstr("absent.jsonl: No such file"));
  EXPECT_THAT(refusal({"check", "."}), HasSubstr("Is a directory"));
}

TEST_F(CheckCommand, GivesTheSharedHistoriesTheirVerdicts) {
  if (!exists(shared_dir() / "histories")) GTEST_SKIP() << shared_dir() << " is not there";
  for (const char* set : {"small", "etcd", "knossos", "kv"}) {
    const fs::path folder = shared_dir() / "histories" / set;
    for (const auto& row : read_table(folder / "expected.tsv")) {
      const Finished check = bhat({"check", folder / row[0], "--json"});
      ASSERT_EQ(check.status == 2 ? "refused" : check.json()["verdict"], row[1]) << row[0];
      if (check.status != 1) continue;
      if (row.size() > 2 && row[2] != "any") EXPECT_EQ(check.json()["kind"], row[2]) << row[0];
      EXPECT_LE(check.json()["witness"]["operations"].size(), set == std::string("kv") ? 60 : 24) << row[0];
      EXPECT_EQ(bhat({"check", "-"}, as_history(check.json()["witness"])).status, 1) << row[0];
    }
  }
}

TEST_F(CheckCommand, SaysWhichAlgorithmRanAndWhatAViolatedHistoryMeets) {
  const std::string inverted = "thread,op,value,begin,end\n0,write,1,0,100\n1,read,1,1,2\n1,read,0,90,91\n";
  const Json atomic = bhat({"check", "-", "--json"}, inverted).json();
  EXPECT_EQ(std::tie(atomic["algorithm"], atomic["meets"]), std::tuple("sweep", "regular"));
  EXPECT_EQ(bhat({"check", "-", "--spec", "regular"}, inverted).status, 0);
  EXPECT_EQ(bhat({"check", "-", "--json"}, inverted + "1,read,7,95,96\n").json()["meets"], "safe");
  EXPECT_EQ(bhat({"check", "-", "--json"}, inverted + "1,read,0,101,102\n").json()["meets"], "none");
  EXPECT_EQ(bhat({"check", "-", "--json"}, inverted + "2,write,2,0,9\n").json()["algorithm"], "zones");
  EXPECT_EQ(bhat({"check", "-", "--json"}, inverted + "2,write,1,0,9\n").json()["algorithm"], "search");
  EXPECT_THAT(bhat({"check", "-", "--spec", "safe"}, inverted + "2,write,2,0,9\n").err,
              HasSubstr("one thread doing the writes"));
}

TEST_F(CheckCommand, SkewExcusesWhatClocksCannotShow) {
  const std::string stale = "thread,op,value,begin,end\n0,write,1,0,10\n1,read,0,15,20\n";
  EXPECT_EQ(bhat({"check", "-", "--skew", "4"}, stale).status, 1);
  EXPECT_EQ(bhat({"check", "-", "--skew", "5"}, stale).status, 0);
}

TEST_F(CheckCommand, RunningOutOfTimeOrMemoryIsInconclusive) {
  // Thirty enqueues of fifteen values at once, in any of 10^27 orders, and a dequeue that suits none.
  std::string hard = "thread,op,value,begin,end\n99,dequeue,,200,201\n";
  for (int thread = 0; thread < 30; ++thread)
    hard += fmt::format("{},enqueue,{},0,100\n", thread, thread / 2);
  const Finished slow = bhat({"check", "-", "--algorithm", "search", "--json", "--timeout", "200ms"}, hard);
  EXPECT_EQ(std::tuple(slow.status, slow.json()["reason"]), std::tuple(3, "the time ran out"));
#ifndef BHAT_SANITIZED  // A sanitizer would die of any limit on memory.
  const Finished large = bhat(
      {"check", "-", "--algorithm", "search", "--json", "--timeout", "100s", "--max-memory", "48M"}, hard);
  EXPECT_EQ(std::tuple(large.status, large.json()["reason"]), std::tuple(3, "the memory ran out"));
#endif
}

TEST_F(CheckCommand, AMalformedFileDoesNotCostTheOthersTheirVerdicts) {
  const Finished check = bhat(
      {"check", folder_.write("bad.csv", "thread,op\n"), source_dir() / "tests/samples/stale.csv", "--json"});
  EXPECT_EQ(check.status, 2);
  EXPECT_THAT(check.err, HasSubstr("bad.csv: line 1: the header has no column"));
  EXPECT_EQ(check.json()["results"][1]["kind"], "stale");
  EXPECT_EQ(schema_errors(check.json(), "several"), "");
}

TEST_F(CheckCommand, ThePageKeepsTextAsTextAndStaysSmall) {
  std::string history = R"({"thread":"<i>","op":"read","value":"</div><script>)" + std::string(500'000, 'x') +
                        R"(","begin":0,"end":1})";
  EXPECT_EQ(bhat({"check", folder_.write("<b>.jsonl", history), "--html", "page.html"}).status, 1);
  const std::string page = read_file(folder_ / "page.html");
  EXPECT_THAT(page, testing::AllOf(HasSubstr("&#60;script&#62;"), Not(HasSubstr("<script")),
                                   Not(HasSubstr("<b>")), Not(HasSubstr("<i>"))));
  EXPECT_LT(page.size(), 10'000);
}

TEST_F(CheckCommand, ConvertKeepsTheVerdictThroughEveryFormat) {
  fs::path file = source_dir() / "tests/samples/etcd.log";
  const Json witness = bhat({"check", file, "--json"}).json()["witness"];
  for (const char* next : {"a.bhist", "b.csv", "c.json", "d.jsonl"}) {
    ASSERT_EQ(bhat({"convert", std::exchange(file, next), next}).status, 0);
    EXPECT_EQ(bhat({"check", file, "--json"}).json()["witness"], witness) << next;
  }
  const std::string binary = bhat({"convert", "-", "--to", "binary"}, read_file(folder_ / file)).out;
  EXPECT_EQ(
      Command({"sh", "-c", "cat | '" BHAT_COMMAND "' check - --json"}, ".", binary).wait().json()["witness"],
      witness);
  EXPECT_THAT(refusal({"convert", file, file}), HasSubstr("is the input"));
  EXPECT_THAT(refusal({"convert", file, "out.xyz"}), HasSubstr("--to"));
}

TEST_F(CheckCommand, GivesTheSharedCasesTheirVerdicts) {
  const fs::path folder = shared_dir() / "cases/histories";
  if (!exists(folder)) GTEST_SKIP() << folder << " is not there";
  for (const auto& row : read_table(folder / "expected.tsv")) {
    Words words{"check", folder / row[0], "--json"};
    if (row[2].starts_with("--model")) words.insert(words.end(), {"--model", split_words(row[2])[1]});
    const Finished check = bhat(words);
    EXPECT_THAT(row[3], HasSubstr(check.status == 2 ? "refused" : check.json()["verdict"])) << row[0];
  }
}

const std::string kColumns = "thread,op,value,begin,end\n";

TEST_F(CheckCommand, NamesTheDialectAndSaysWhenTheOtherDiffers) {
  const std::string text =
      "0\t:invoke\t:write\t1\n0\t:ok\t:write\t1\n1\t:invoke\t:cas\t[1 2]\n1\t:fail\t:cas\t[1 2]\n";
  const Json knossos = bhat({"check", "-", "--json"}, text).json();
  EXPECT_EQ(std::tie(knossos["verdict"], knossos["dialect"], knossos["in_other_dialect"]),
            std::tuple("holds", "knossos", "violated"));
  EXPECT_EQ(schema_errors(knossos, "check"), "");
  EXPECT_THAT(bhat({"check", "-", "--dialect", "etcd"}, text).out,
              testing::ContainsRegex("violated.* in the etcd dialect.*With --dialect knossos.*it holds"));
  EXPECT_FALSE(bhat({"check", "-", "--json"}, text + "1\t:invoke\t:read\tnil\n1\t:ok\t:read\t7\n")
                   .json()
                   .contains("in_other_dialect"));
}

TEST_F(CheckCommand, FilesOfOneThreadEachCanBeMerged) {
  const std::string writer = folder_.write("writer.csv", kColumns + "0,write,1,1,2\n");
  const std::string reader =
      folder_.write("reader.jsonl", R"({"op":"read","value":0,"thread":0,"begin":3.5,"end":4})");
  const Finished apart = bhat({"check", writer, reader});
  EXPECT_EQ(apart.status, 0);
  EXPECT_THAT(apart.out, testing::AllOf(HasSubstr("only one thread"), HasSubstr("give --merge")));
  ASSERT_EQ(bhat({"convert", writer, "writer.bhist"}).status, 0);
  for (const std::string& first : {writer, std::string("writer.bhist")}) {
    const Json merged = bhat({"check", first, reader, "--merge", "--json"}).json();
    EXPECT_EQ(std::tie(merged["kind"], merged["threads"]), std::tuple("stale", 2));
    EXPECT_EQ(schema_errors(merged, "check"), "");
  }
  EXPECT_EQ(bhat({"check", writer, reader, "--merge", "--skew", "1.5"}).status, 0);
  EXPECT_EQ(bhat({"check", writer, reader, "--merge", "--skew", "1.4"}).status, 1);
  EXPECT_THAT(
      refusal({"check", writer, folder_.write("bad.csv", kColumns + "1,read,,3,4\n"), reader, "--merge"}),
      HasSubstr("bad.csv: line 2: the read has no value"));
  EXPECT_THAT(refusal({"check", writer, source_dir() / "tests/samples/etcd.log", "--merge"}),
              HasSubstr("cannot be merged"));
}

TEST_F(CheckCommand, AHintNamesTheFlagThatMakesItHold) {
  for (const auto& [rows, flag] : std::vector<std::pair<std::string, Words>>{
           {"1,read,7,1,2\n0,write,1,3,4\n", {"--initial", "7"}},
           {"1,dequeue,-1,1,2\n0,enqueue,1,3,4\n", {"--empty=-1"}},
           {"0,write,1,1,10\n0,read,0,2,3\n", {"--ignore", "thread"}}}) {
    EXPECT_THAT(bhat({"check", "-"}, kColumns + rows).out,
                HasSubstr(fmt::format("give {}", fmt::join(flag, " "))));
    Words words{"check", "-"};
    words.insert(words.end(), flag.begin(), flag.end());
    EXPECT_EQ(bhat(words, kColumns + rows).status, 0) << rows;
  }
  EXPECT_THAT(bhat({"check", "-"}, kColumns + "0,write,1,1,2\n1,read,7,3,4\n").out,
              Not(HasSubstr("give --")));
}

TEST_F(CheckCommand, NoControlOrDirectionCharacterReachesTheTerminal) {
  const std::string right_to_left{'\xE2', '\x80', '\xAE'};
  const std::string odd = "a" + right_to_left + "b\xC2\x9B" + "c\x1b[2J\x7f";
  const std::string file = folder_.write(
      odd, Json{{"thread", odd}, {"op", "read"}, {"value", odd}, {"begin", 1}, {"end", 2}, {odd, 0}}.dump());
  for (const Words& words : {Words{"check", file},
                             {"check", file, "--json"},
                             {"convert", file},
                             {"check", file + "x"},
                             {"check", file, file + "x"}}) {
    const Finished finished = bhat(words);
    EXPECT_THAT(finished.out + finished.err, HasSubstr("a\\u202eb"));
    for (const char* raw : {right_to_left.c_str(), "\xC2\x9B", "\x1b", "\x7f"})
      EXPECT_THAT(finished.out + finished.err, Not(HasSubstr(raw)));
  }
}

TEST_F(CheckCommand, ReadsGzipAndZstd) {
  const std::string file = source_dir() / "tests/samples/stale.csv";
  ASSERT_EQ(bhat({"convert", file, "a.bhist"}).status, 0);
  for (const char* pack : {"gzip", "zstd"}) {
    const auto packed = [&](const std::string& script) {
      return Command({"sh", "-c", script, pack, file}, folder_.path()).wait().out;
    };
    for (const char* script : {R"($0 <"$1")", R"(head -n 3 "$1" | $0; tail -n +4 "$1" | $0)", "$0 <a.bhist"})
      EXPECT_EQ(bhat({"check", "-", "--json"}, packed(script)).json()["kind"], "stale") << pack << script;
    EXPECT_THAT(bhat({"check", "-"}, packed(R"($0 <"$1" | head -c -3)")).err, HasSubstr("is cut short"))
        << pack;
  }
}

TEST_F(CheckCommand, KeysAndFractionsSurviveEveryFormatAndTheWitnessNamesItsKey) {
  fs::path file = source_dir() / "tests/samples/history-v3.jsonl";
  const Json result = bhat({"check", file, "--json"}).json();
  EXPECT_EQ(std::tie(result["keys"], result["witness"]["key"]), std::tuple(2, "b"));
  EXPECT_THAT(result["witness"]["sentence"], HasSubstr("On the key \"b\""));
  EXPECT_EQ(schema_errors(result, "check"), "");
  EXPECT_EQ(bhat({"check", source_dir() / "tests/samples/history-v3.bhist", "--json"}).json()["witness"],
            result["witness"]);
  for (const char* next : {"a.bhist", "b.csv", "c.json"}) {
    ASSERT_EQ(bhat({"convert", std::exchange(file, next), next}).status, 0);
    EXPECT_EQ(bhat({"check", file, "--json"}).json()["witness"], result["witness"]) << next;
  }
}

TEST_F(CheckCommand, ABinaryHistoryOfOwnOperationsCanBeGivenAModel) {
  ASSERT_EQ(bhat({"convert", "-", "a.bhist"}, kColumns + "0,push,1,1,2\n0,push,2,3,4\n1,pop,2,5,6\n").status,
            0);
  EXPECT_EQ(bhat({"check", "a.bhist", "--model", "stack"}).status, 0);
  EXPECT_EQ(bhat({"check", "a.bhist", "--model", "queue"}).status, 1);
  EXPECT_THAT(refusal({"check", "a.bhist"}), HasSubstr("--model queue or --model stack"));
}

TEST_F(CheckCommand, TransactionsThatAreNotAtomicAreViolatedOnlyIfTheyPromisedIt) {
  const auto reading = [](int y) {
    return fmt::format(
        "{{:process 0 :type :invoke :f :txn :value [[:write :x 1] [:write :y 1]]}} {{:process 1 :type "
        ":invoke :f :txn :value [[:read :x nil] [:read :y nil]]}}"
        "{{:process 1 :type :ok :f :txn :value [[:read :x 1] [:read :y {}]]}}",
        y);
  };
  EXPECT_EQ(bhat({"check", "-"}, reading(1)).status, 0);
  EXPECT_THAT(bhat({"check", "-"}, reading(0)).err, HasSubstr("a history of transactions"));
  EXPECT_EQ(bhat({"check", "-", "--model", "multi-register"}, reading(0)).status, 1);
}

TEST_F(CheckCommand, ASetThatGaveNoAnswerIsNoPass) {
  folder_.write("set.csv", "thread,op,value,begin,end\n0,add,1,1,2\n1,remove,1,3,4\n");
  const Finished finished = bhat({"check", "set.csv", "--model", "set"});
  EXPECT_EQ(finished.status, 3) << finished.err;
  EXPECT_THAT(finished.out, HasSubstr("nothing to check"));
}

TEST_F(CheckCommand, AStoreOfOneKeyIsStillOneWhenConverted) {
  const std::string header = "thread,op,key,value,begin,end\n";
  folder_.write("a.csv", header + "0,get,a,,1,2\n0,put,a,x,3,4\n");
  folder_.write("b.csv", header + "0,get,b,x,5,6\n");
  for (const std::string ending : {".jsonl", ".csv", ".bhist"}) {
    for (const std::string key : {"a", "b"})
      bhat({"convert", key + ".csv", fmt::format("{}2{}", key, ending)});
    EXPECT_EQ(bhat({"check", "a2" + ending}).status, 0) << ending;
    EXPECT_EQ(bhat({"check", "--merge", "a2" + ending, "b2" + ending}).status, 1) << ending;
  }
}

}  // namespace
}  // namespace bhat::test
