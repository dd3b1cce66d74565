#include <bhat/files.hpp>
#include <bhat/history_file.hpp>

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "support/histories.hpp"
#include "support/scratch.hpp"

namespace bhat::test {
namespace {

using testing::HasSubstr;

History arbitrary_history() {
  History history{.model = *rc::gen::element(BuiltinModel::plain_register, BuiltinModel::cas_register,
                                             BuiltinModel::queue)};
  Symbols& symbols = history.symbols;
  const bool texts = *rc::gen::arbitrary<bool>();
  const auto text = [&] {
    return *rc::gen::elementOf(std::vector<std::string>{"a\"b,;\n", "é</b>", "=1+1", "nil", "1.5", "[x"});
  };
  const std::function<Value()> value = [&] {
    switch (*rc::gen::inRange(0, 9)) {
      case 0:
        return symbols.intern(
            Damage{{0, 8, Part::Source::write, *rc::gen::inRange(0, 3)}, {8, 1, Part::Source::untouched}});
      case 1:
        return symbols.intern(List{value(), kNil, kTrue});
      case 2:
        return symbols.intern(Number{*rc::gen::element("0.25", "18446744073709551615")});
      default:
        return texts ? symbols.intern(text()) : std::max(kLowestInteger, *rc::gen::arbitrary<Value>());
    }
  };
  std::vector<Operation> operations(*rc::gen::inRange(1, 40));
  for (Operation& op : operations) {
    const auto [begin, end] =
        std::minmax({*rc::gen::arbitrary<Stamp>() / 2, *rc::gen::arbitrary<Stamp>() / 2});
    op = {
        *rc::gen::inRange(-2, 3),
        *rc::gen::element(Action::read, Action::write, Action::cas, Action::dequeue, symbols.action(text())),
        value(), begin, end};
    if (op.action == Action::cas) op.value = symbols.intern(List{op.value, value()});
    if (op.action == Action::cas && *rc::gen::arbitrary<bool>())
      op.value = symbols.intern(Exchange{op.value, kFalse});
    if (op.action > Action::dequeue) op.value = symbols.intern(Exchange{op.value, value()});
    if (op.action == Action::write && *rc::gen::inRange(0, 8) == 0) op.end = kNever;
  }
  history.lanes = make_lanes(operations);
  history.initial = value();
  return history;
}

// Values as text, since two readings may number their symbols differently.
std::vector<std::string> contents_of(const History& history) {
  std::vector<std::string> contents{history.symbols.show(history.initial), std::string(name(history.model))};
  for (const Operation& op : flatten(history)) {
    contents.push_back(fmt::format("{} {} {} {} {}", history.symbols.show(op.thread), op.index,
                                   label(op, history.symbols), op.begin, op.end));
  }
  std::ranges::sort(contents);
  return contents;
}

History long_history(Value writes) {
  std::vector<Operation> operations;
  for (Value i = 1; i <= writes; ++i) {
    operations.insert(operations.end(),
                      {wrote(0, i, i / 3 * 10, i / 3 * 10 + 9), got(1, i, i * 4, i * 4 + 1)});
  }
  return history_of(operations);
}

class Formats : public testing::Test {
 protected:
  std::string bytes_of(const History& history, Format format) {
    save_history(history, scratch_ / "saved", format);
    return read_file(scratch_ / "saved");
  }
  History load(std::string_view bytes) { return load_history(scratch_.write("file", bytes)); }
  std::string refusal(std::string_view bytes) {
    return error_of([&] { load(bytes); });
  }

  Scratch scratch_;
};

TEST_F(Formats, AnyHistoryComesBackTheSame) {
  EXPECT_TRUE(rc::check([&] {
    const History history = arbitrary_history();
    const Format format = *rc::gen::element(Format::binary, Format::json_lines, Format::json, Format::csv);
    RC_ASSERT(contents_of(load(bytes_of(history, format))) == contents_of(history));
  }));
}

TEST_F(Formats, ALongHistorySpansChunksAndIsCompressed) {
  const History history = long_history(100'000);
  const std::string bytes = bytes_of(history, Format::binary);
  EXPECT_LT(bytes.size(), count_operations(history));
  EXPECT_EQ(operations_of(load(bytes)), operations_of(history));
}

TEST_F(Formats, NoChangedByteOfABinaryHistoryGoesUnnoticed) {
  const std::string bytes = bytes_of(long_history(20), Format::binary);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    std::string damaged = bytes;
    damaged[at] ^= 0x10;
    EXPECT_THAT(refusal(damaged), HasSubstr("file: ")) << "byte " << at;
  }
  EXPECT_THAT(refusal(bytes + "x"), HasSubstr("more after the last chunk"));
}

TEST_F(Formats, ALaterVersionIsRefusedByName) {
  std::string bytes = bytes_of(long_history(1), Format::binary);
  bytes[8] = 9;
  EXPECT_THAT(refusal(bytes), HasSubstr("version is 9"));
}

TEST_F(Formats, WithinAThreadOrderIsByBeginThenByLine) {
  const History history = load(R"({"thread":1,"op":"read","value":3,"begin":9,"end":9}
{"thread":1,"op":"read","value":2,"begin":5,"end":8}
{"thread":0,"op":"write","value":1,"begin":0}
{"thread":1,"op":"read","value":1,"begin":5,"end":6}
)");
  EXPECT_THAT(operations_of(history), testing::ElementsAre(wrote(0, 1, 0, kNever), got(1, 2, 5, 8),
                                                           got(1, 1, 5, 6), got(1, 3, 9, 9)));
}

TEST_F(Formats, MalformedLinesAreRefusedWithPlaceAndCause) {
  const std::string good = R"({"thread":0,"op":"write","value":1,"begin":0,"end":1})"
                           "\n";
  EXPECT_THAT(refusal(good + R"({"thread":1,"op":"re)"), HasSubstr("file: line 2: not a whole JSON object"));
  EXPECT_THAT(refusal(good + R"({"thread":1,"op":"read","value":1,"begin":9,"end":5})"),
              HasSubstr("line 2: the operation ends at 5, before it begins at 9"));
  EXPECT_THAT(refusal(good + "\n" + R"({"thread":1,"op":"read","value":1,"end":5})"),
              HasSubstr("line 3: \"begin\" is missing"));
  EXPECT_THAT(refusal(good + "{\"value\":\"" + std::string(3 << 20, 'x')),
              HasSubstr("line 2: the record is not closed within the limit"));
  EXPECT_THAT(refusal(""), HasSubstr("no operations"));
}

TEST_F(Formats, TheSampleOfEachVersionStillOpensWhole) {
  const History expected = load_history(source_dir() / "tests/samples/history-v1.jsonl");
  EXPECT_EQ(count_operations(expected), 7);
  for (const char* sample : {"history-v1.bhist", "history-v1.csv"}) {
    EXPECT_EQ(contents_of(load_history(source_dir() / "tests/samples" / sample)), contents_of(expected))
        << sample;
  }
}

TEST_F(Formats, AnUncommittedFileLeavesTheOldOneAlone) {
  scratch_.write("result", "old");
  AtomicFile(scratch_ / "result").write("new");
  EXPECT_EQ(read_file(scratch_ / "result"), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch_.path()), {}), 1);
  EXPECT_THAT(error_of([] { write_file("/dev/full", "x"); }), HasSubstr("No space left"));
}

}  // namespace
}  // namespace bhat::test
