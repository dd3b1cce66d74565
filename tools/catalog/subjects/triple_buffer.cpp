#include <bhat/impls/triple_buffer.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::TripleBuffer, "triple-buffer");
