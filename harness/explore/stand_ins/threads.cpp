// What each thread has of its own.
#include <pthread.h>

#include <climits>

#include "explore/stand_ins/call.hpp"
#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"

namespace bhat::exploration {
namespace {

// Real keys, such as a static initialiser gets, are below it.
constexpr pthread_key_t kFirstKey = PTHREAD_KEYS_MAX;

int skip_destructor() {
  BHAT_THIS_CALL.tell(Act::approximate, "thread-local-destructor");
  return 0;
}

void* thread_local_at(const std::size_t* module_and_offset) {
  if (module_and_offset[0] != running_thread.arena->library().thread_local_module())
    BHAT_THIS_CALL.refuse("for a thread_local variable of another library");
  return running_thread.arena->thread_locals(running_thread.identity()) + module_and_offset[1];
}

int make_key(pthread_key_t* key, void (*destructor)(void*)) {
  const LibraryCall call = BHAT_THIS_CALL;
  if (destructor != nullptr) call.tell(Act::approximate, "thread-local-destructor");
  const std::uint32_t number = running_thread.common().keys_made++;
  if (number >= LibraryState::kKeys) call.refuse("pthread_key_create more than 8 times");
  call.set(*key, kFirstKey + number);
  return 0;
}

void*& value_of_key(LibraryCall call, pthread_key_t key) {
  if (key - kFirstKey >= running_thread.common().keys_made)
    call.refuse("for the value of a pthread key that was not made with the object or by its threads");
  return running_thread.arena->library_state(running_thread.identity()).key_values[key - kFirstKey];
}

}  // namespace

void add_threads(StandIns& table) {
  table.add(+[]() -> long { return running_thread.identity() + 1; },
            {"pthread_self", "thrd_current", "gettid"});
  table.add(+[] { return &running_thread.own().error_number; }, {"__errno_location"});
  table.add(thread_local_at, {"__tls_get_addr"});
  table.add(skip_destructor, {"__cxa_thread_atexit"});
  table.add(make_key, {"pthread_key_create", "tss_create"});
  table.add(+[](pthread_key_t key) { return value_of_key(BHAT_THIS_CALL, key); },
            {"pthread_getspecific", "tss_get"});
  table.add(+[](pthread_key_t key, void* value) { return value_of_key(BHAT_THIS_CALL, key) = value, 0; },
            {"pthread_setspecific", "tss_set"});
  table.ignore({"pthread_key_delete", "tss_delete"});
}

}  // namespace bhat::exploration
