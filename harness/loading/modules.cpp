#include "loading/modules.hpp"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <span>

namespace bhat::loading {
namespace {

template <class T>
T* at_address(std::uintptr_t address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr): ELF gives numbers.
}

std::uintptr_t entry_of(const void* dynamic, ElfW(Sxword) tag) {
  for (const auto* entry = static_cast<const ElfW(Dyn)*>(dynamic);
       entry != nullptr && entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == tag) return entry->d_un.d_val;
  }
  return 0;
}

int add_module(dl_phdr_info* info, std::size_t /*size*/, void* list) {
  Module& module = static_cast<std::vector<Module>*>(list)->emplace_back(
      Module{.base = info->dlpi_addr, .start = UINTPTR_MAX});
  std::error_code ignored;
  module.file.set(*info->dlpi_name != '\0'
                      ? info->dlpi_name
                      : std::filesystem::read_symlink("/proc/self/exe", ignored).string());
  for (const ElfW(Phdr) & segment : std::span(info->dlpi_phdr, info->dlpi_phnum)) {
    const std::uintptr_t start = module.base + segment.p_vaddr;
    if (segment.p_type == PT_DYNAMIC) module.dynamic = at_address<void>(start);
    if (segment.p_type == PT_TLS) module.has_thread_locals = true;
    if (segment.p_type != PT_LOAD) continue;
    module.start = std::min(module.start, start);
    module.end = std::max<std::uintptr_t>(module.end, start + segment.p_memsz);
  }
  return 0;
}

}  // namespace

std::vector<Module> loaded_modules() {
  std::vector<Module> modules;
  dl_iterate_phdr(add_module, &modules);
  return modules;
}

bool can_tell_threads_apart(const Module& module) {
  constexpr std::array<std::string_view, 10> kMeans{
      "pthread_self", "pthread_getspecific", "thrd_current",   "tss_get", "gettid", "syscall",
      "getcpu",       "sched_getcpu",        "__tls_get_addr", "dlsym"};
  bool can = module.has_thread_locals || module.dynamic == nullptr;
  for_each_import(module.base, module.dynamic, [&](const char* name, void** /*slot*/) {
    can = can || std::ranges::count(kMeans, name) > 0;
  });
  return can;
}

// glibc has already added the base to the addresses in the dynamic section.
void for_each_import(std::uintptr_t base, const void* dynamic,
                     const std::function<void(const char* name, void** slot)>& visit) {
  const auto* symbols = at_address<const ElfW(Sym)>(entry_of(dynamic, DT_SYMTAB));
  const auto* names = at_address<const char>(entry_of(dynamic, DT_STRTAB));
  for (const auto& [table, size] : {std::pair(DT_JMPREL, DT_PLTRELSZ), std::pair(DT_RELA, DT_RELASZ)}) {
    for (const ElfW(Rela) & relocation : std::span(at_address<const ElfW(Rela)>(entry_of(dynamic, table)),
                                                   entry_of(dynamic, size) / sizeof(ElfW(Rela)))) {
      const ElfW(Sym)& symbol = symbols[ELF64_R_SYM(relocation.r_info)];
      const bool function = table == DT_JMPREL || ELF64_ST_TYPE(symbol.st_info) == STT_FUNC;
      if (symbol.st_shndx == SHN_UNDEF && function)
        visit(names + symbol.st_name, at_address<void*>(base + relocation.r_offset));
    }
  }
}

bool make_writable(void** slot) {
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  return mprotect(reinterpret_cast<std::byte*>(slot) - reinterpret_cast<std::uintptr_t>(slot) % page, page,
                  PROT_READ | PROT_WRITE) == 0;
}

}  // namespace bhat::loading
