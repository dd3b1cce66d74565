#include "sieve.hpp"

#include <bhat/impls/sieve.hpp>

BHAT_OBJECT(bhat::specified::Sieve<bhat::impls::Sieve<bhat::specified::kSieveSize>>, "sieve");
