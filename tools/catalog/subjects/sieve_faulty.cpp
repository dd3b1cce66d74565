#include <bhat/impls/faulty/sieve_load_store.hpp>

#include "sieve.hpp"

BHAT_OBJECT(bhat::specified::Sieve<bhat::impls::faulty::SieveLoadStore<bhat::specified::kSieveSize>>,
            "sieve-faulty");
