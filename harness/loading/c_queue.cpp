// A C queue goes through the same hot loop as a template, with a payload whose size is known only at run
// time.
#include <bhat/error.hpp>
#include <bhat/queue.hpp>

#include <algorithm>

#include "loading/c_table.hpp"

namespace bhat::loading {
namespace {

static_assert(BHAT_PER_PRODUCER == int(Ordering::per_producer) && BHAT_LIFO == int(Ordering::lifo) &&
              BHAT_ANY_ORDER == int(Ordering::any));

// A worker has one subject, and one object of it at a time.
const bhat_c_queue* queue_table = nullptr;
std::size_t value_size = 0;

void*& queue_in(void* place) { return *static_cast<void**>(place); }

std::size_t push_to_table(void* place, int producer, void* values, std::size_t count) {
  if (count > 1 || queue_table->push == nullptr)
    return queue_table->push_many(queue_in(place), producer, values, count, value_size);
  return queue_table->push(queue_in(place), producer, values, value_size) != 0 ? 1 : 0;
}

std::size_t pop_from_table(void* place, int consumer, void* out, std::size_t count) {
  if (count > 1 || queue_table->pop == nullptr)
    return queue_table->pop_many(queue_in(place), consumer, out, count, value_size);
  return queue_table->pop(queue_in(place), consumer, out, value_size) != 0 ? 1 : 0;
}

abi::Instance queue_instance(const bhat_c_queue& table) {
  abi::Instance instance{
      .object_size = sizeof(void*), .object_alignment = alignof(void*), .max_writes = detail::kPoison - 1};
  instance.traits = {std::clamp(table.max_consumers, 1, abi::kMostOfARole), Guarantee::atomic,
                     table.producer_never_waits != 0, table.consumer_never_waits != 0};
  instance.claims = {false, table.producer_is_real_time != 0, table.consumer_is_real_time != 0};
  instance.max_writers = std::clamp(table.max_producers, 1, abi::kMostOfARole);
  instance.queue = {std::min<std::uint64_t>(table.capacity, INT64_MAX),
                    static_cast<Ordering>(table.ordering),
                    table.may_fail_spuriously != 0,
                    table.overwrites != 0,
                    table.push_never_refuses == 0,
                    table.push_many != nullptr,
                    table.pop_many != nullptr};
  instance.construct = [](void* place, std::size_t payload) {
    queue_in(place) = queue_table->create(value_size = payload);
  };
  instance.destroy = [](void* place) {
    if (queue_table->destroy != nullptr) queue_table->destroy(queue_in(place));
  };
  if (table.enter_thread != nullptr)
    instance.enter_thread = [](void* place) { queue_table->enter_thread(queue_in(place)); };
  if (table.leave_thread != nullptr)
    instance.leave_thread = [](void* place) { queue_table->leave_thread(queue_in(place)); };
  instance.push_once = push_to_table;
  instance.pop_once = pop_from_table;
  instance.write_burst = [](abi::Side& side, std::uint32_t count) {
    return detail::QueueBurst(side, count, value_size, true)
        .push(detail::Mover<push_to_table>{side.object, side.writer});
  };
  instance.read_burst = [](abi::Side& side, std::uint32_t count) {
    return detail::QueueBurst(side, count, value_size, true)
        .pop(detail::Mover<pop_from_table>{side.object, side.reader});
  };
  return instance;
}

}  // namespace

abi::Subject adapt(const bhat_c_queue& table, std::span<const std::uint32_t> payloads) {
  if (table.version < 3 || table.version > BHAT_C_VERSION)
    throw Error("set the version in bhat_c_queue_table to BHAT_C_VERSION, which is {}", int{BHAT_C_VERSION});
  if (table.name == nullptr || table.create == nullptr ||
      (table.push == nullptr && table.push_many == nullptr) ||
      (table.pop == nullptr && table.pop_many == nullptr))
    throw Error("bhat_c_queue_table needs a name, and create, push and pop functions");
  if (table.ordering < BHAT_FIFO || table.ordering > BHAT_ANY_ORDER)
    throw Error("bhat_c_queue_table's ordering is none of the BHAT_ constants");
  queue_table = &table;
  return at_each_size(table.name, queue_instance(table),
                      {table.min_payload, table.max_payload, table.payload_multiple},
                      payloads.empty() ? 65536 : kMaxPayload, payloads);
}

}  // namespace bhat::loading
