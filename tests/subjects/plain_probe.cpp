// A subject that does next to nothing, so that whatever its bursts hold is the harness's.
#include <bhat/subject.hpp>

template <class T>
struct PlainProbe {
  explicit PlainProbe(const T& /*initial*/) {}
  void write(const T& value) { asm volatile("" : : "r"(&value) : "memory"); }
  void read(T& out) { asm volatile("" : : "r"(&out) : "memory"); }
};

BHAT_SUBJECT(PlainProbe, "plain-probe");
