// Comes before each source file that is explored, in C or C++. It keeps what the compilers' instrumentation
// would lose of their atomic builtins: that __sync_* is a full barrier, and under clang that a
// compare-and-swap is weak. The two functions that it declares are the shim's.
#pragma once

// std::string is then compiled with the subject, and not taken from libstdc++.
#if defined(__cplusplus) && __has_include(<version>)
#include <version>
#ifdef _GLIBCXX_EXTERN_TEMPLATE
#undef _GLIBCXX_EXTERN_TEMPLATE
#define _GLIBCXX_EXTERN_TEMPLATE -1  // NOLINT
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif
void bhat_full_barrier(void);
int bhat_compare_exchange(int weak, __SIZE_TYPE__ size, const volatile void* address,
                          const volatile void* expected, const volatile void* desired, int order,
                          int failure);
#ifdef __cplusplus
}
#endif

#ifdef __cplusplus
// These macros leave their arguments to functions, since a template's arguments may hold commas.
template <class T>
__attribute__((always_inline)) inline T bhat_then_full_barrier(T result) {
  bhat_full_barrier();
  return result;
}

template <class T>
__attribute__((always_inline)) inline bool bhat_cas(const volatile void* address, T* expected,
                                                    const volatile void* desired, bool weak, int order,
                                                    int failure) {
  return bhat_compare_exchange(weak, sizeof(T), address, expected, desired, order, failure) != 0;
}

template <class T, class Desired>
__attribute__((always_inline)) inline bool bhat_cas_n(const volatile void* address, T* expected,
                                                      Desired desired, bool weak, int order, int failure) {
  const T value = (T)desired;  // The builtin takes 0 for a pointer.
  return bhat_cas(address, expected, __builtin_addressof(value), weak, order, failure);
}

template <class T, class Desired>
__attribute__((always_inline)) inline bool bhat_weak_cas_n(const volatile void* address, T* expected,
                                                           Desired desired, int order, int failure) {
  return bhat_cas_n(address, expected, desired, true, order, failure);
}

#define BHAT_SYNC(...) bhat_then_full_barrier((bhat_full_barrier(), __VA_ARGS__))
#else
#define BHAT_SYNC(...)                     \
  __extension__({                          \
    bhat_full_barrier();                   \
    __auto_type bhat_result = __VA_ARGS__; \
    bhat_full_barrier();                   \
    bhat_result;                           \
  })
#define bhat_cas(address, expected, desired, weak, order, failure) \
  (bhat_compare_exchange(weak, sizeof *(expected), address, expected, desired, order, failure) != 0)
#define bhat_cas_n(address, expected, desired, weak, order, failure) \
  __extension__({                                                    \
    __typeof__(*(expected)) bhat_value = (desired);                  \
    bhat_cas(address, expected, &bhat_value, weak, order, failure);  \
  })
#define bhat_weak_cas_n(address, expected, desired, order, failure) \
  bhat_cas_n(address, expected, desired, 1, order, failure)
#endif

#define __sync_fetch_and_add(...) BHAT_SYNC(__sync_fetch_and_add(__VA_ARGS__))
#define __sync_fetch_and_sub(...) BHAT_SYNC(__sync_fetch_and_sub(__VA_ARGS__))
#define __sync_fetch_and_or(...) BHAT_SYNC(__sync_fetch_and_or(__VA_ARGS__))
#define __sync_fetch_and_and(...) BHAT_SYNC(__sync_fetch_and_and(__VA_ARGS__))
#define __sync_fetch_and_xor(...) BHAT_SYNC(__sync_fetch_and_xor(__VA_ARGS__))
#define __sync_fetch_and_nand(...) BHAT_SYNC(__sync_fetch_and_nand(__VA_ARGS__))
#define __sync_add_and_fetch(...) BHAT_SYNC(__sync_add_and_fetch(__VA_ARGS__))
#define __sync_sub_and_fetch(...) BHAT_SYNC(__sync_sub_and_fetch(__VA_ARGS__))
#define __sync_or_and_fetch(...) BHAT_SYNC(__sync_or_and_fetch(__VA_ARGS__))
#define __sync_and_and_fetch(...) BHAT_SYNC(__sync_and_and_fetch(__VA_ARGS__))
#define __sync_xor_and_fetch(...) BHAT_SYNC(__sync_xor_and_fetch(__VA_ARGS__))
#define __sync_nand_and_fetch(...) BHAT_SYNC(__sync_nand_and_fetch(__VA_ARGS__))
#define __sync_bool_compare_and_swap(...) BHAT_SYNC(__sync_bool_compare_and_swap(__VA_ARGS__))
#define __sync_val_compare_and_swap(...) BHAT_SYNC(__sync_val_compare_and_swap(__VA_ARGS__))

#ifdef __clang__
#define __sync_swap(...) BHAT_SYNC(__sync_swap(__VA_ARGS__))
// It is documented as an acquire barrier only, but clang makes it seq_cst.
#define __sync_lock_test_and_set(...) __atomic_exchange_n(__VA_ARGS__, __ATOMIC_ACQUIRE)
#define __atomic_compare_exchange(...) bhat_cas(__VA_ARGS__)
#define __atomic_compare_exchange_n(...) bhat_cas_n(__VA_ARGS__)
#define __c11_atomic_compare_exchange_weak(...) bhat_weak_cas_n(__VA_ARGS__)
#endif
