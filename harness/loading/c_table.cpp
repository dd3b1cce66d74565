// A C table goes through the same hot loop as a template, with a payload whose size is known only at run
// time.
#include "loading/c_table.hpp"

#include <bhat/error.hpp>
#include <bhat/subject.hpp>

#include <cstdlib>
#include <vector>

namespace bhat::loading {
namespace {

static_assert(BHAT_GOT_UNCHANGED == int(Got::unchanged) && BHAT_GOT_BUSY == int(Got::busy));
static_assert(BHAT_REGULAR == int(Guarantee::regular) && BHAT_MONOTONIC == int(Guarantee::monotonic));

// A worker has one subject, and one object of it at a time.
const bhat_c_subject* c_table = nullptr;
decltype(bhat_c_subject::write_as) c_write_as = nullptr;
std::size_t c_payload_size = 0;

struct AnySize : Payload<kMaxPayload> {};

void fill(AnySize& payload, std::uint64_t number) {
  detail::fill_bytes(payload.bytes, c_payload_size, number);
}
std::uint64_t identify(const AnySize& payload) {
  return detail::identify_bytes(payload.bytes, c_payload_size);
}

struct CObject {
  static constexpr int max_writers = abi::kMostOfARole;

  void write(int writer, const AnySize& value) const {
    if (c_write_as != nullptr) return c_write_as(object, writer, value.bytes, c_payload_size);
    c_table->write(object, value.bytes, c_payload_size);
  }
  Got read(int reader, AnySize& out) const {
    return static_cast<Got>(c_table->read(object, reader, out.bytes, c_payload_size));
  }

  void* object;
};

void* object_in(void* place) { return static_cast<CObject*>(place)->object; }

abi::Instance c_instance(const bhat_c_subject& table) {
  abi::Instance instance{.object_size = sizeof(CObject),
                         .object_alignment = alignof(CObject),
                         .max_writes = detail::kPoison - 1};
  instance.traits = {std::max(1, table.max_readers), static_cast<Guarantee>(table.guarantee),
                     table.writer_never_waits != 0, table.reader_never_waits != 0};
  if (table.version >= 2)
    instance.claims = {table.read_waits_for_write != 0, table.writer_is_real_time != 0,
                       table.reader_is_real_time != 0};
  if (table.version >= 3 && table.max_writers > 1) {
    if (table.guarantee != BHAT_ATOMIC || table.read_waits_for_write != 0)
      throw Error("a weaker guarantee and read_waits_for_write are defined only for one writer");
    instance.max_writers = std::min(table.max_writers, abi::kMostOfARole);
    instance.write_as = detail::write_as<CObject, AnySize>;
  }
  instance.construct = [](void* place, std::size_t payload) {
    c_payload_size = payload;
    static AnySize initial;  // Too large for an explored thread's stack.
    fill(initial, 0);
    ::new (place) CObject{c_table->create(initial.bytes, payload)};
  };
  instance.destroy = [](void* place) {
    if (c_table->destroy != nullptr) c_table->destroy(object_in(place));
  };
  if (table.enter_thread != nullptr)
    instance.enter_thread = [](void* place) { c_table->enter_thread(object_in(place)); };
  if (table.leave_thread != nullptr)
    instance.leave_thread = [](void* place) { c_table->leave_thread(object_in(place)); };
  instance.write_burst = detail::write_burst<CObject, AnySize>;
  instance.read_burst = detail::read_burst<CObject, AnySize>;
  instance.write_once = detail::write_once<CObject, AnySize>;
  instance.read_once = detail::read_once<CObject, AnySize>;
  return instance;
}

}  // namespace

abi::Subject adapt(const bhat_c_subject& table, std::span<const std::uint32_t> payloads) {
  if (table.version < 1 || table.version > BHAT_C_VERSION)
    throw Error("set the version in bhat_c_table to BHAT_C_VERSION, which is {}", int{BHAT_C_VERSION});
  c_write_as = table.version >= 3 ? table.write_as : nullptr;
  if (table.name == nullptr || table.create == nullptr || (table.write == nullptr && c_write_as == nullptr) ||
      table.read == nullptr) {
    throw Error("bhat_c_table needs a name, and create, write and read functions");
  }
  if (table.guarantee < BHAT_ATOMIC || table.guarantee > BHAT_MONOTONIC)
    throw Error("bhat_c_table's guarantee is none of the BHAT_ constants");
  // The first release promised no more than 64 KiB, and a table cannot refuse a size by failing to compile.
  const std::size_t unstated = payloads.empty() || table.version == 1 ? 65536 : kMaxPayload;
  c_table = &table;
  return at_each_size(table.name, c_instance(table),
                      {table.min_payload, table.max_payload, table.payload_multiple}, unstated, payloads);
}

abi::Subject at_each_size(const char* name, const abi::Instance& instance, TableSizes sizes,
                          std::size_t unstated, std::span<const std::uint32_t> payloads) {
  const detail::SizeLimits limits(sizes.least, sizes.most > 0 ? sizes.most : unstated,
                                  std::max<std::size_t>(sizes.multiple, 1));
  if (!limits.possible())
    throw Error("its table's limits leave no payload between {} and {} bytes", kMinPayload, kMaxPayload);

  std::vector<std::uint32_t> usual{BHAT_PAYLOADS};
  if (sizes.most >= kLargePayload) usual.push_back(kLargePayload);
  static std::vector<abi::Instance> instances;
  instances.clear();
  for (const std::uint32_t payload : payloads.empty() ? std::span<const std::uint32_t>(usual) : payloads) {
    instances.emplace_back(instance).payload = limits.nearest(payload);
  }
  return {abi::kVersion, name, "unknown (a C table)", "unknown", instances.data(), instances.size()};
}

}  // namespace bhat::loading
