#include "n_slot.hpp"

#include <bhat/impls/n_slot.hpp>

template <class T>
using ThreeSlots = bhat::specified::Intermediate<bhat::impls::NSlot<T>>;
BHAT_SUBJECT(ThreeSlots, "n-slot");
