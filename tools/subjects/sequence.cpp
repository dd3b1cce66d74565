#include <bhat/impls/sequence.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::Sequence, "sequence");
