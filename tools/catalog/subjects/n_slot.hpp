// The conditions of Jones and Hayes's intermediate ACM (their figure 2), in their names.
#pragma once

#include <bhat/conditions.hpp>
#include <bhat/subject.hpp>

#include <array>

namespace bhat::specified {

/// For an implementation with the members of impls::NSlot.
template <class Implementation>
struct Intermediate : Implementation {
  using Implementation::Implementation;

  struct View {
    std::array<Word, std::tuple_size_v<decltype(Intermediate::data_)>> dw;
    Word lw;
    Word cr;
  };

  static Word b(const View& s) { return s.dw[s.lw]; }

  [[nodiscard]] View view() const {
    View s{{}, this->written(this->indexes_.load()), this->claimed(this->indexes_.load())};
    for (std::size_t slot = 0; slot < s.dw.size(); ++slot) s.dw[slot] = number(this->data_[slot]);
    return s;
  }

  void specify(Conditions<View>& c) const {
    constexpr auto kClaimsTheLatest = [](const View& s, const View& t) {
      return t.cr == s.cr || t.cr == s.lw;
    };
    constexpr auto kClaimedSlotStays = [](const View& s, const View& t) { return t.dw[s.cr] == s.dw[s.cr]; };
    c.retrieve(b);
    c.rely("write", "cr' ∈ {cr, lw}", kClaimsTheLatest);
    c.guarantee("read", "cr' ∈ {cr, lw}", kClaimsTheLatest);
    c.guarantee("write", "dw'(cr) = dw(cr)", kClaimedSlotStays);
    c.rely("read", "dw'(cr) = dw(cr)", kClaimedSlotStays);
    c.post("read", "cr' is a possible value of lw, and r' = dw'(cr')",
           [](const During<View>& during, const Invocation& call) {
             const View& last = during.last();
             return during.possible_values([](const View& s) { return s.lw; }).count(last.cr) > 0 &&
                    call.result == last.dw[last.cr];
           });
    // The two indexes share a word, so their ownership is by value.
    c.owns("write", this->data_);
    c.guarantee("write", "cr' = cr", [](const View& s, const View& t) { return t.cr == s.cr; });
    c.guarantee("read", "lw' = lw", [](const View& s, const View& t) { return t.lw == s.lw; });
  }
};

}  // namespace bhat::specified
