#include <bhat/impls/faulty/union_find_unprotected.hpp>

#include "union_find.hpp"

BHAT_OBJECT(bhat::specified::UnionFind<bhat::impls::faulty::UnionFindUnprotected<bhat::specified::kElements>>,
            "union-find-faulty");
