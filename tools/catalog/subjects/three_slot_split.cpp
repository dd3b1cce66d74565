#include <bhat/impls/faulty/three_slot_split.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::faulty::ThreeSlotSplit, "three-slot-split");
