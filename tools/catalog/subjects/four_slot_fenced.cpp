#include <bhat/impls/four_slot_fenced.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::FourSlotFenced, "four-slot-fenced");
