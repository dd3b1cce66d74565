#include <bhat/impls/faulty/two_copies.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::faulty::TwoCopies, "two-copies");
