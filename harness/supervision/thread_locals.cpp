#include "supervision/thread_locals.hpp"

#include <link.h>

#include <array>
#include <vector>

// The ELF ABI's own name. It takes the number of a module, and an offset in that one's variables.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" void* __tls_get_addr(void* index);

namespace bhat::supervision {

void allocate_thread_locals() {
  std::vector<std::size_t> modules;
  dl_iterate_phdr(
      [](dl_phdr_info* module, std::size_t /*size*/, void* list) {
        if (module->dlpi_tls_modid != 0 && module->dlpi_tls_data == nullptr)
          static_cast<std::vector<std::size_t>*>(list)->push_back(module->dlpi_tls_modid);
        return 0;
      },
      &modules);
  for (const std::size_t module : modules) {
    std::array<std::size_t, 2> index{module, 0};
    __tls_get_addr(index.data());
  }
}

}  // namespace bhat::supervision
