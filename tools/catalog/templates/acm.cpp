// A latest-value buffer for bhat to test: a read gives the newest value that was written, whole.
// Test it with `bhat test FILE`, adding -I for the folder of your headers.
#include <bhat/subject.hpp>

#include <mutex>

// bhat chooses T, a trivially copyable type, in several sizes.
template <class T>
class Mine {
 public:
  // What your buffer allows and promises. bhat holds it to each.
  static constexpr int max_readers = 2;
  static constexpr bool writer_never_waits = false;
  static constexpr bool reader_never_waits = false;

  // A read gives `initial` until the first write.
  explicit Mine(const T& initial) : value_(initial) {}

  // Put calls of your own buffer in these two. Here one value under a lock stands in for it.
  void write(const T& value) {
    const std::lock_guard hold(lock_);
    value_ = value;
  }

  void read(T& out) {
    const std::lock_guard hold(lock_);
    out = value_;
  }

 private:
  std::mutex lock_;
  T value_;
};

BHAT_SUBJECT(Mine, "mine");
