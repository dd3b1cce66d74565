#include "one_place_buffer.hpp"

#include <bhat/impls/one_place_buffer.hpp>

BHAT_OBJECT(bhat::specified::OnePlaceBuffer<bhat::impls::OnePlaceBuffer<bhat::Word>>, "one-place-buffer");
