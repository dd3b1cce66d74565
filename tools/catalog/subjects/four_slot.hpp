// The four-slot with the conditions of Jones and Hayes's last refinement, in their names.
#pragma once

#include <bhat/conditions.hpp>
#include <bhat/impls/four_slot.hpp>
#include <bhat/subject.hpp>

#include <array>

namespace bhat::specified {

template <class T>
struct FourSlot : impls::FourSlot<T> {
  using impls::FourSlot<T>::FourSlot;

  // A slot is 2 × its pair + its place in that.
  static constexpr Word kNoSlot = -1;

  struct View {
    std::array<Word, 4> dsw;
    std::array<Word, 2> sw;
    Word lpw;
    Word cpr;
    Word writing;  // The slots that the two sides have chosen, which are their local variables.
    Word reading;
  };

  static Word b(const View& s) { return s.dsw[2 * s.lpw + s.sw[s.lpw]]; }

  [[nodiscard]] View view(const Activity& activity) const {
    View s{{}, {}, Word(this->last_pair_.load()), Word(this->reading_.load()), kNoSlot, kNoSlot};
    for (int slot = 0; slot < 4; ++slot) {
      const T& data = this->data_.items[slot / 2].items[slot % 2];
      s.dsw[slot] = number(data);
      s.sw[slot / 2] = Word(this->last_slot_.items[slot / 2].load());
      if (activity.touches("write", data)) s.writing = slot;
      if (activity.touches("read", data)) s.reading = slot;
    }
    return s;
  }

  void specify(Conditions<View>& c) const {
    constexpr auto kSlotInUseStays = [](const View& s, const View& t) {
      return s.reading == kNoSlot || t.dsw[s.reading] == s.dsw[s.reading];
    };
    c.retrieve(b);
    c.invariant("the two sides are never at one slot",
                [](const View& s) { return s.writing == kNoSlot || s.writing != s.reading; });
    c.guarantee("write", "dsw'(cpr, csr) = dsw(cpr, csr)", kSlotInUseStays);
    c.rely("read", "dsw'(cpr, csr) = dsw(cpr, csr)", kSlotInUseStays);
    c.post("read", "cpr' is a possible value of lpw",
           [](const During<View>& during, const Invocation& /*call*/) {
             return during.possible_values([](const View& s) { return s.lpw; }).count(during.last().cpr) > 0;
           });
    c.owns("write", this->data_, this->last_slot_, this->last_pair_);
    c.owns("read", this->reading_);
  }
};

}  // namespace bhat::specified
