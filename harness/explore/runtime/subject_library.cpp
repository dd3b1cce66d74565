#include "explore/runtime/subject_library.hpp"

#include <bhat/error.hpp>
#include <bhat/loader.hpp>

#include <dlfcn.h>
#include <link.h>

#include <span>

#include "explore/runtime/fiber.hpp"
#include "explore/runtime/stand_ins.hpp"

namespace bhat::exploration {
namespace {

template <class T>
T* pointer_to(std::uintptr_t address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr): ELF gives numbers.
}

std::uintptr_t entry_of(const void* dynamic, ElfW(Sxword) tag) {
  for (const auto* entry = static_cast<const ElfW(Dyn)*>(dynamic); entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == tag) return entry->d_un.d_val;
  }
  return 0;
}

}  // namespace

Library::Library(const std::filesystem::path& file, const std::vector<std::uint32_t>& payloads)
    : file_(absolute(file)), subject_(library_loader(file, payloads)()) {
  void* handle = dlopen(file_.c_str(), RTLD_NOW | RTLD_NOLOAD);
  auto* hook = static_cast<abi::Hook*>(dlsym(handle, "bhat_hook"));
  link_map* map = nullptr;
  if (hook == nullptr || dlinfo(handle, RTLD_DI_LINKMAP, &map) != 0)
    throw Error("it was built ahead, but exploration needs its source");
  unmodelled_ = reinterpret_cast<const char* (*)()>(dlsym(handle, "bhat_unmodelled"))();
  base_ = map->l_addr;
  read_segments();
  read_imports(map->l_ld);
  *hook = Fiber::ask;
  first_globals_.assign(globals_.start, globals_.end());
}

void Library::read_segments() {
  const auto* header = pointer_to<const ElfW(Ehdr)>(base_);
  for (const ElfW(Phdr) & segment :
       std::span(pointer_to<const ElfW(Phdr)>(base_ + header->e_phoff), header->e_phnum)) {
    auto* start = pointer_to<std::byte>(base_ + segment.p_vaddr);
    if (segment.p_type == PT_LOAD && (segment.p_flags & PF_W) != 0) {
      if (globals_.size > 0) throw Error("its linker gave it more than one writable segment");
      globals_ = {start, segment.p_memsz};
    } else if (segment.p_type == PT_TLS) {
      thread_locals_.assign(start, start + segment.p_filesz);
      thread_locals_.resize(segment.p_memsz);
    }
  }
}

// glibc has already added the base to the addresses in the dynamic section.
void Library::read_imports(const void* dynamic) {
  const auto* symbols = pointer_to<const ElfW(Sym)>(entry_of(dynamic, DT_SYMTAB));
  const auto* names = pointer_to<const char>(entry_of(dynamic, DT_STRTAB));
  for (const auto& [table, size] : {std::pair(DT_JMPREL, DT_PLTRELSZ), std::pair(DT_RELA, DT_RELASZ)}) {
    for (const ElfW(Rela) & relocation : std::span(pointer_to<const ElfW(Rela)>(entry_of(dynamic, table)),
                                                   entry_of(dynamic, size) / sizeof(ElfW(Rela)))) {
      const ElfW(Sym)& symbol = symbols[ELF64_R_SYM(relocation.r_info)];
      const bool function = table == DT_JMPREL || ELF64_ST_TYPE(symbol.st_info) == STT_FUNC;
      if (symbol.st_shndx != SHN_UNDEF || !function) continue;
      void** slot = pointer_to<void*>(base_ + relocation.r_offset);
      if (void* stand_in = stand_in_for(names + symbol.st_name, *slot))
        imports_.push_back({slot, *slot, stand_in});
    }
  }
}

void Library::divert(bool diverted) const {
  for (const Import& import : imports_) *import.slot = diverted ? import.stand_in : import.real;
}

}  // namespace bhat::exploration
