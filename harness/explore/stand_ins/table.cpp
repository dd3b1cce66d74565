#include "explore/stand_ins/table.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <utility>

#include "explore/runtime/symbols.hpp"
#include "explore/stand_ins/call.hpp"

namespace bhat::exploration {
namespace {

// One for each function that is refused, since it must know its own name.
std::array<const char*, 128> refused_names;
std::size_t refused_count = 0;

template <std::size_t Index>
void refuse() {
  BHAT_THIS_CALL.refuse(refused_names[Index]);
}

template <std::size_t... Index>
void* refusal_of(const char* name, std::index_sequence<Index...> /*all*/) {
  constexpr std::array kRefusals{&refuse<Index>...};
  const std::size_t at = std::min(refused_count++, kRefusals.size() - 1);
  refused_names[at] = at + 1 < kRefusals.size() ? name : "another library";
  return reinterpret_cast<void*>(kRefusals[at]);
}

StandIns all_stand_ins() {
  StandIns table;
  for (const auto add : {add_allocation, add_clocks, add_containers, add_exceptions, add_locks, add_strings,
                         add_threads, add_waiting})
    add(table);
  table.ignore(
      {"printf", "fprintf", "puts", "fputs", "putchar", "fflush", "perror", "__cxa_atexit", "atexit"});
  table.allow({"getenv", "sysconf", "getpagesize", "getpid", "strerror", "get_nprocs",
               "std::thread::hardware_concurrency", "__atomic_is_lock_free", "__cxa_finalize",
               "__popcountdi2"});
  return table;
}

// From the most particular to the least.
std::vector<std::string> names_of(const char* symbol) {
  std::vector<std::string> names{demangled(symbol)};
  std::string plain = names[0];
  for (const std::string_view inlined : {"__1::", "_V2::", "__cxx11::"}) {
    for (std::size_t at = 0; (at = plain.find(inlined)) != std::string::npos;)
      plain.erase(at, inlined.size());
  }
  const std::string function = plain.substr(0, plain.find('('));
  names.insert(names.end(), {plain, function, function.substr(0, function.rfind("::"))});
  return names;
}

bool is_of_the_maths_library(void* real) {
  Dl_info found{};
  return dladdr(real, &found) != 0 &&
         std::string_view(found.dli_fname).find("/libm.so") != std::string_view::npos;
}

}  // namespace

void* stand_in_for(const char* symbol, void* real) {
  static const StandIns table = all_stand_ins();
  const std::vector<std::string> names = names_of(symbol);
  for (const std::string& name : names) {
    if (const auto found = table.by_name.find(name); found != table.by_name.end()) return found->second;
  }
  return names[1].starts_with("std::__throw_") || is_of_the_maths_library(real)
             ? nullptr
             : refusal_of(symbol, std::make_index_sequence<refused_names.size()>());
}

}  // namespace bhat::exploration
