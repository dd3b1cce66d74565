#include "findp.hpp"

#include <bhat/impls/findp.hpp>

BHAT_OBJECT(bhat::specified::Findp<bhat::impls::Findp>, "findp");
