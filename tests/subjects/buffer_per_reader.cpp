// Regular, but not atomic: each reader has a sound buffer, and the writer updates them one after the other.
// So one reader can see a new value and another then the old.
#include <bhat/impls/triple_buffer.hpp>
#include <bhat/subject.hpp>

template <class T>
struct BufferPerReader {
  static constexpr int max_readers = 2;

  explicit BufferPerReader(const T& initial) : first(initial), second(initial) {}

  void write(const T& value) {
    first.write(value);
    second.write(value);
  }

  void read(int reader, T& out) { (reader == 0 ? first : second).read(out); }

  bhat::impls::TripleBuffer<T> first;
  bhat::impls::TripleBuffer<T> second;
};

BHAT_SUBJECT(BufferPerReader, "buffer-per-reader");
