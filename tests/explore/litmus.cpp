#include "explore/litmus.hpp"

#include <bhat/compile.hpp>

#include <algorithm>
#include <numeric>

#include "explore/explore_fixture.hpp"

namespace bhat::test {
namespace {

constexpr int kEvents = 16;

struct Relation {
  std::array<unsigned, kEvents> rows{};

  template <class Holds>
  static Relation where(int count, Holds holds) {
    Relation relation;
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b < count; ++b) relation.rows[a] |= holds(a, b) ? 1U << b : 0;
    }
    return relation;
  }

  [[nodiscard]] bool has(int a, int b) const { return (rows[a] >> b) % 2 != 0; }
  Relation operator|(const Relation& other) const {
    return where(kEvents, [&](int a, int b) { return has(a, b) || other.has(a, b); });
  }
  Relation operator&(const Relation& other) const {
    return where(kEvents, [&](int a, int b) { return has(a, b) && other.has(a, b); });
  }

  // Composition.
  Relation operator*(const Relation& other) const {
    Relation result;
    for (int a = 0; a < kEvents; ++a) {
      for (int b = 0; b < kEvents; ++b) result.rows[a] |= has(a, b) ? other.rows[b] : 0;
    }
    return result;
  }

  [[nodiscard]] Relation plus() const {
    Relation closed = *this;
    for (int via = 0; via < kEvents; ++via) {
      for (int a = 0; a < kEvents; ++a) closed.rows[a] |= closed.has(a, via) ? closed.rows[via] : 0;
    }
    return closed;
  }

  [[nodiscard]] Relation maybe() const { return *this | where(kEvents, std::equal_to()); }
  [[nodiscard]] bool irreflexive() const {
    return (*this & where(kEvents, std::equal_to())).rows == Relation{}.rows;
  }
};

struct Step {
  int thread = -1;  // The initial stores have none.
  char kind = 'W';
  int variable = -1;
  int value = 0;
  char order = 'l';

  [[nodiscard]] bool reads() const { return kind == 'R' || kind == 'X'; }
  [[nodiscard]] bool writes() const { return kind == 'W' || kind == 'X'; }
};

class Axioms {
 public:
  Axioms(const std::string& program, LoadBuffering buffering) : buffering_(buffering) {
    int thread = 0;
    for (const char* text = program.c_str(); *text != '\0'; ++text) {
      if (*text == '|') ++thread;
      if (*text == '|' || *text == ' ') continue;
      Step& step = steps_.emplace_back(Step{thread, *text});
      if (step.kind != 'F') step.variable = *++text - 'x';
      if (step.writes()) step.value = *++text - '0';
      step.order = *++text;
    }
    source_.resize(steps_.size());
    rank_.resize(steps_.size());
  }

  Outcomes outcomes() {
    order_stores(0);
    return outcomes_;
  }

 private:
  void order_stores(int variable) {
    if (variable == 3) return choose_source(0);
    std::vector<int> stores;
    for (int at = 3; at < std::ssize(steps_); ++at) {
      if (steps_[at].writes() && steps_[at].variable == variable) stores.push_back(at);
    }
    do {
      for (int place = 0; place < std::ssize(stores); ++place) rank_[stores[place]] = place + 1;
      last_[variable] = stores.empty() ? 0 : steps_[stores.back()].value;
      order_stores(variable + 1);
    } while (std::ranges::next_permutation(stores).found);
  }

  void choose_source(int at) {
    if (at == std::ssize(steps_)) return note_if_consistent();
    if (!steps_[at].reads()) return choose_source(at + 1);
    for (int store = 0; store < std::ssize(steps_); ++store) {
      const bool fits = steps_[store].writes() && steps_[store].variable == steps_[at].variable &&
                        (steps_[at].kind != 'X' || rank_[store] + 1 == rank_[at]);
      source_[at] = store;
      if (fits) choose_source(at + 1);
    }
  }

  void note_if_consistent() {
    std::string outcome;
    for (int at = 0; at < std::ssize(steps_); ++at)
      outcome += steps_[at].reads() ? std::to_string(steps_[source_[at]].value) : "";
    outcome += std::to_string(last_[0]) + std::to_string(last_[1]);
    if (!outcomes_.contains(outcome) && consistent()) outcomes_.insert(outcome);
  }

  [[nodiscard]] bool consistent() const {
    const auto& e = steps_;
    const auto where = [&](auto holds) { return Relation::where(static_cast<int>(e.size()), holds); };
    const auto only = [&](std::string_view kinds, std::string_view orders = "larbs") {
      return where([&](int a, int b) {
        return a == b && kinds.find(e[a].kind) != std::string_view::npos &&
               orders.find(e[a].order) != std::string_view::npos;
      });
    };
    const Relation same =
        where([&](int a, int b) { return e[a].variable >= 0 && e[a].variable == e[b].variable; });
    const Relation sb = where([&](int a, int b) {
      return a < b && e[b].thread >= 0 && (e[a].thread < 0 || e[a].thread == e[b].thread);
    });
    const Relation rf = where([&](int a, int b) { return e[b].reads() && source_[b] == a; });
    const Relation mo =
        same & where([&](int a, int b) { return e[a].writes() && e[b].writes() && rank_[a] < rank_[b]; });
    const Relation rb = where([&](int a, int b) { return a != b && e[a].reads() && mo.has(source_[a], b); });
    const Relation sequence = only("WX") * (rf * only("X")).plus().maybe();
    const Relation sw = only("WXF", "rbs") * (only("F") * sb).maybe() * sequence * rf *
                        (sb * only("F")).maybe() * only("RXF", "abs");
    const Relation hb = (sb | sw).plus();
    const Relation eco = (rf | mo | rb).plus();
    const Relation barrier = only("F") | only("X", "bs");
    const Relation kept_in_order =
        only("RX", "abs") * sb | sb * only("WX", "rbs") | sb * barrier * sb | (sb & same);
    const Relation causes = buffering_ == LoadBuffering::none ? sb | rf : kept_in_order | rf;
    if ((buffering_ != LoadBuffering::any && !causes.plus().irreflexive()) ||
        !(hb * eco.maybe()).irreflexive() || !eco.irreflexive())
      return false;

    const Relation elsewhere = where([&](int a, int b) { return sb.has(a, b) && !same.has(a, b); });
    const Relation scb = sb | elsewhere * hb * elsewhere | (hb & same) | mo | rb;
    const Relation sc = only("RWXF", "s");
    const Relation fence = only("F", "s");
    return ((sc | fence * hb.maybe()) * scb * (sc | hb.maybe() * fence) |
            fence * (hb | hb * eco * hb) * fence)
        .plus()
        .irreflexive();
  }

  LoadBuffering buffering_;
  std::vector<Step> steps_{{.variable = 0}, {.variable = 1}, {.variable = 2}};
  std::vector<int> source_;
  std::vector<int> rank_;
  std::array<int, 3> last_{};
  Outcomes outcomes_;
};

}  // namespace

Outcomes outcomes_by_axioms(const std::string& program, LoadBuffering buffering) {
  return Axioms(program, buffering).outcomes();
}

Outcomes explore_litmus(const std::string& program, Memory memory, bool reduce, const char* subject) {
  setenv("BHAT_CACHE", BHAT_TEST_CACHE, 1);
  const std::string threads = std::ranges::count(program, '|') > 1 ? "-DTHREADS=4" : "-DTHREADS=2";
  static std::map<std::string, fs::path> libraries;
  fs::path& library = libraries[subject + threads];
  if (library.empty())
    library = compile_subject(own_subject(subject), fs::path(BHAT_COMMAND).parent_path() / "kit/include",
                              {.cxxflags = {threads}, .explorable = true});
  setenv("LITMUS", program.c_str(), 1);
  const Json result = explore(library, {.memories = {memory},
                                        .bounds = {.calls = 1},
                                        .limit = Seconds{600},
                                        .time = {},
                                        .reduce = reduce,
                                        .outcomes = true});
  if (result["verdict"] != "holds") return {result.value("kind", result.value("reason", ""))};
  Outcomes outcomes;
  for (std::string outcome : result["models"][0]["exhausted"][0]["outcomes"]) {
    std::erase_if(outcome, [](char c) { return c == '9' || c == ' '; });
    outcomes.insert(outcome);
  }
  return outcomes;
}

}  // namespace bhat::test
