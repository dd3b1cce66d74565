#include <bhat/impls/faulty/findp_shared_top.hpp>

#include "findp.hpp"

BHAT_OBJECT(bhat::specified::Findp<bhat::impls::faulty::FindpSharedTop>, "findp-faulty");
