#include <bhat/impls/faulty/stale_cache.hpp>
#include <bhat/subject.hpp>

BHAT_SUBJECT(bhat::impls::faulty::StaleCache, "stale-cache");
