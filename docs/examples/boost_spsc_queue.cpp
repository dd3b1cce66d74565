// Boost.Lockfree's ring, with both its single and its batch operations.
#include <bhat/queue.hpp>

#include <boost/lockfree/spsc_queue.hpp>

template <class T>
struct BoostRing {
  static constexpr std::size_t capacity = 63;
  static constexpr bool producer_never_waits = true, consumer_never_waits = true;

  bool push(const T& value) { return ring.push(value); }
  bool pop(T& out) { return ring.pop(out); }
  std::size_t push(const T* values, std::size_t count) { return ring.push(values, count); }
  std::size_t pop(T* out, std::size_t count) { return ring.pop(out, count); }

  boost::lockfree::spsc_queue<T, boost::lockfree::capacity<capacity>> ring;
};
BHAT_QUEUE(BoostRing, "boost-spsc-queue");
