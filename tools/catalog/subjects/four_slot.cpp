#include "four_slot.hpp"

BHAT_SUBJECT(bhat::specified::FourSlot, "four-slot");
