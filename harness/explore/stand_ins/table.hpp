// What an explored subject gets in place of the C and C++ libraries. It all runs on the subject's fibers.
#pragma once

#include <initializer_list>
#include <map>
#include <string_view>

namespace bhat::exploration {

/// A model of the function that has this symbol, or a function that refuses it; null if the `real` one can do
/// no harm.
void* stand_in_for(const char* symbol, void* real);

/// A C++ function is named as it is demangled. The name may leave out its parameters, to stand for every
/// overload that has no entry of its own, and its inline namespaces, to stand for both libstdc++ and libc++.
class StandIns {
 public:
  using Names = std::initializer_list<std::string_view>;

  template <class Function>
  void add(Function* model, Names names) {
    for (const std::string_view name : names) by_name[name] = reinterpret_cast<void*>(model);
  }
  /// They do nothing, and return 0.
  void ignore(Names names) {
    add(
        +[] { return 0L; }, names);
  }
  /// The real ones touch nothing that another thread could be changing. A class stands for all its members.
  void allow(Names names) {
    for (const std::string_view name : names) by_name[name] = nullptr;
  }

  std::map<std::string_view, void*> by_name;
};

// One for each file here.
void add_allocation(StandIns& table);
void add_clocks(StandIns& table);
void add_containers(StandIns& table);
void add_exceptions(StandIns& table);
void add_locks(StandIns& table);
void add_strings(StandIns& table);
void add_threads(StandIns& table);
void add_waiting(StandIns& table);

}  // namespace bhat::exploration
