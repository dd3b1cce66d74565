// RDCSS on one control cell and one data cell, with the abstract state of Zhang, Feng, Fu, Shao and Li's
// proof.
#pragma once

#include <bhat/conditions.hpp>
#include <bhat/impls/rdcss.hpp>
#include <bhat/object.hpp>

namespace bhat::specified {

/// `Self` is the subject, which may add conditions.
template <class Implementation, class Self>
struct RdcssCells {
  /// If the control cell is 0, changes the data from `from` to `to`. Returns what the data was.
  Word rdcss(Word thread, Word from, Word to) {
    return implementation.swap(int(thread), {&control, 0, &data, from, to});
  }
  Word get_data(Word thread) { return implementation.read(int(thread), data); }
  void set_control(Word value) { control.store(value); }

  static Op workload(Turn<Self>& turn) {
    const int kind = turn.choose(3);
    if (kind == 0) return BHAT_CALL(turn, get_data, turn.thread);
    const int bit = turn.choose(2);
    return kind == 1 ? BHAT_CALL(turn, set_control, bit)
                     : BHAT_CALL(turn, rdcss, turn.thread, 2 * bit, 2 - 2 * bit);
  }
  static Op closing(Turn<Self>& turn) { return BHAT_CALL(turn, get_data, 0); }

  struct Model {
    Word rdcss(Word /*thread*/, Word from, Word to) {
      return control == 0 && data == from ? std::exchange(data, to) : data;
    }
    [[nodiscard]] Word get_data(Word /*thread*/) const { return data; }
    void set_control(Word value) { control = value; }

    Word control = 0;
    Word data = 0;
  };

  alignas(impls::kCacheLine) std::atomic<std::intptr_t> control{0};
  alignas(impls::kCacheLine) std::atomic<std::intptr_t> data{0};
  Implementation implementation;
};

/// A call takes effect at the C1 of whichever thread goes on to remove its descriptor, which only the future
/// can tell.
struct AbstractData {
  template <class Look, class Finish>
  void complete(const impls::RdcssDescriptor& call, Look look, Finish finish) {
    const Future removes_it;
    look();
    removes_it.if_so([&] { take_effect(call); });
    const bool removed = finish();
    removes_it.resolve(removed);
    if (removed) ghost([&] { decided = nullptr; });  // Another descriptor may get its address.
  }

  void take_effect(const impls::RdcssDescriptor& call) {
    require("a call takes effect once, on the data that it expects",
            decided != &call && value == call.expected);
    decided = &call;
    if (call.control->load() == call.expected_control) value = call.desired;
  }

  Word value = 0;  // Abs[a2]
  const impls::RdcssDescriptor* decided = nullptr;
};

template <class Watcher = AbstractData>
struct Rdcss : RdcssCells<impls::Rdcss<2, Watcher>, Rdcss<Watcher>> {
  struct View {
    Word abstract;
    Word expected;  // What the abstract data must be, going by the cell; -1 between a decision and its swap.
  };

  [[nodiscard]] View view() const {
    using Algorithm = impls::Rdcss<2, Watcher>;
    const AbstractData& abstract = this->implementation.watcher;
    const Word cell = this->data.load();
    if (!Algorithm::is_descriptor(cell)) return {abstract.value, cell};
    const impls::RdcssDescriptor& call = Algorithm::descriptor_in(cell);
    return {abstract.value, abstract.decided == &call ? -1 : call.expected};
  }

  static bool returns_abstract_data(const During<View>& during, const Invocation& call) {
    return during.possible_values([](const View& s) { return s.abstract; }).count(call.result) > 0;
  }

  void specify(Conditions<View>& c) const {
    c.invariant("the abstract data is the cell's, or what an undecided descriptor there expects",
                [](const View& s) { return s.expected == -1 || s.abstract == s.expected; });
    c.guarantee("set_control", "it leaves the abstract data",
                [](const View& s, const View& t) { return t.abstract == s.abstract; });
    c.post("rdcss", "it returns a possible value of the abstract data", returns_abstract_data);
    c.post("get_data", "it returns a possible value of the abstract data", returns_abstract_data);
  }
};

}  // namespace bhat::specified
