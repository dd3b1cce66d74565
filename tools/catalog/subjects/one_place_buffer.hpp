// A producer and a consumer, with the conditions of figure 1 in Jones and Hayes's journal paper.
#pragma once

#include <bhat/conditions.hpp>
#include <bhat/object.hpp>

namespace bhat::specified {

template <class Implementation>
struct OnePlaceBuffer : Implementation {
  using Model = Queue;

  static Op workload(Turn<OnePlaceBuffer>& turn) {
    return turn.thread == 0 ? BHAT_CALL(turn, enqueue, turn.unique()) : BHAT_CALL(turn, dequeue);
  }

  struct View {
    Word b;
    Word readable;  // f = rd
  };

  [[nodiscard]] View view() const { return {this->value_, this->full_.load()}; }

  void specify(Conditions<View>& c) const {
    constexpr auto kConsumersTurnLasts = [](const View& s, const View& t) {
      return s.readable == 0 || (t.b == s.b && t.readable != 0);
    };
    constexpr auto kProducersTurnLasts = [](const View& s, const View& t) {
      return s.readable != 0 || t.readable == 0;
    };
    c.guarantee("enqueue", "f = rd ⇒ b' = b ∧ f' = rd", kConsumersTurnLasts);
    c.rely("dequeue", "f = rd ⇒ b' = b ∧ f' = rd", kConsumersTurnLasts);
    c.guarantee("dequeue", "f = wr ⇒ f' = wr", kProducersTurnLasts);
    c.rely("enqueue", "f = wr ⇒ f' = wr", kProducersTurnLasts);
    c.owns("enqueue", this->value_);
  }
};

}  // namespace bhat::specified
