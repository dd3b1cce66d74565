// The abstract ACM, with the papers' top-level specification: b is the value that is marked as the freshest.
#include <bhat/conditions.hpp>
#include <bhat/impls/sequence.hpp>
#include <bhat/subject.hpp>

namespace bhat::specified {

template <class T>
struct Sequence : impls::Sequence<T> {
  using impls::Sequence<T>::Sequence;

  struct View {
    Word b;
  };

  [[nodiscard]] View view() const { return {number(*this->fresh_.load())}; }

  void specify(Conditions<View>& c) const {
    c.retrieve([](const View& s) { return s.b; });
    c.invariant("the freshest value is whole", [](const View& s) { return s.b >= 0; });
    c.evolution("the mark never moves back", [](const View& s, const View& t) { return t.b >= s.b; });
    c.owns("write", this->data_, this->fresh_);
  }
};

}  // namespace bhat::specified

BHAT_SUBJECT(bhat::specified::Sequence, "sequence");
