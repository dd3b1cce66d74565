#include <bhat/impls/faulty/one_place_buffer_early.hpp>

#include "one_place_buffer.hpp"

BHAT_OBJECT(bhat::specified::OnePlaceBuffer<bhat::impls::faulty::OnePlaceBufferEarly<bhat::Word>>,
            "one-place-buffer-faulty");
