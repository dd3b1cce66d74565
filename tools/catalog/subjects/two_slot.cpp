#include <bhat/impls/faulty/two_slot.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::faulty::TwoSlot, "two-slot");
