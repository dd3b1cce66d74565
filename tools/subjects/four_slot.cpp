#include <bhat/impls/four_slot.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::FourSlot, "four-slot");
