#include <bhat/impls/faulty/four_slot_acqrel.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::faulty::FourSlotAcqRel, "four-slot-acqrel");
