#include <bhat/impls/mpmc_queue.hpp>
#include <bhat/queue.hpp>

BHAT_QUEUE(bhat::impls::MpmcQueue, "mpmc-queue");
