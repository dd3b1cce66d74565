/* Concurrency Kit's ring for many producers and consumers, through the C table. */
#include <bhat/c_subject.h>

#include <ck_ring.h>
#include <stdlib.h>

enum { kSlots = 16, kBytes = 40 };
struct value {
  char bytes[kBytes];
};
CK_RING_PROTOTYPE(values, value)

struct queue {
  struct ck_ring ring;
  struct value slots[kSlots];
};

static void* create(size_t size) {
  (void)size;
  struct queue* queue = calloc(1, sizeof *queue);
  ck_ring_init(&queue->ring, kSlots);
  return queue;
}

static int push(void* object, int producer, const void* value, size_t size) {
  (void)producer, (void)size;
  struct queue* queue = object;
  return ck_ring_enqueue_mpmc_values(&queue->ring, queue->slots, (struct value*)value);
}

static int pop(void* object, int consumer, void* out, size_t size) {
  (void)consumer, (void)size;
  struct queue* queue = object;
  return ck_ring_dequeue_mpmc_values(&queue->ring, queue->slots, out);
}

const struct bhat_c_queue bhat_c_queue_table = {
    .version = BHAT_C_VERSION,
    .name = "ck-ring",
    .create = create,
    .destroy = free,
    .push = push,
    .pop = pop,
    .max_producers = 4,
    .max_consumers = 4,
    .capacity = kSlots - 1,
    .min_payload = kBytes,
    .max_payload = kBytes,
};
