#include <bhat/impls/faulty/spsc_ring_frees_early.hpp>
#include <bhat/queue.hpp>

// Each explored state holds the whole ring.
#ifdef BHAT_EXPLORE
template <class T>
using Ring = bhat::impls::faulty::SpscRingFreesEarly<T, 4>;
#else
template <class T>
using Ring = bhat::impls::faulty::SpscRingFreesEarly<T>;
#endif

BHAT_QUEUE(Ring, "spsc-ring-faulty");
