#include <bhat/impls/spsc_ring.hpp>
#include <bhat/queue.hpp>

// Each explored state holds the whole ring.
#ifdef BHAT_EXPLORE
template <class T>
using Ring = bhat::impls::SpscRing<T, 4>;
#else
template <class T>
using Ring = bhat::impls::SpscRing<T>;
#endif

BHAT_QUEUE(Ring, "spsc-ring");
