#include <bhat/impls/faulty/one_slot.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::faulty::OneSlot, "one-slot");
