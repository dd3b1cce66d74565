#include <bhat/impls/faulty/mpmc_queue_shared_ticket.hpp>
#include <bhat/queue.hpp>

BHAT_QUEUE(bhat::impls::faulty::MpmcQueueSharedTicket, "mpmc-queue-faulty");
