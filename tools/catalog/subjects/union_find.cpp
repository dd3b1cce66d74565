#include "union_find.hpp"

#include <bhat/impls/union_find.hpp>

BHAT_OBJECT(bhat::specified::UnionFind<bhat::impls::UnionFind<bhat::specified::kElements>>, "union-find");
