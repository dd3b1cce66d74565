#include <bhat/impls/n_slot.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::NSlot, "n-slot");
