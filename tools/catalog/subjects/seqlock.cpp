#include <bhat/impls/seqlock.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::Seqlock, "seqlock");
