#include <bhat/impls/mutex.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::Mutex, "mutex");
