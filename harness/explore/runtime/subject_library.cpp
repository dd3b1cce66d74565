#include "explore/runtime/subject_library.hpp"

#include <bhat/error.hpp>
#include <bhat/loader.hpp>

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <span>

#include "explore/runtime/fiber.hpp"
#include "loading/modules.hpp"

namespace bhat::exploration {
namespace {

template <class T>
T* pointer_to(std::uintptr_t address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr): ELF gives numbers.
}

}  // namespace

Library::Library(const std::filesystem::path& file, const std::vector<std::uint32_t>& payloads,
                 StandInFor stand_in_for)
    : file_(absolute(file)), subject_(library_loader(file, payloads)()) {
  void* handle = dlopen(file_.c_str(), RTLD_NOW | RTLD_NOLOAD);
  auto* hook = static_cast<abi::Hook*>(dlsym(handle, "bhat_hook"));
  link_map* map = nullptr;
  if (hook == nullptr || dlinfo(handle, RTLD_DI_LINKMAP, &map) != 0)
    throw Error("it was built ahead, but exploration needs its source");
  unmodelled_ = reinterpret_cast<const char* (*)()>(dlsym(handle, "bhat_unmodelled"))();
  is_for_x86_ = dlsym(handle, "bhat_is_for_x86") != nullptr;
  data_under_the_lock_ = dlsym(handle, "data_under_the_lock");
  base_ = map->l_addr;
  read_segments();
  read_imports(map->l_ld, stand_in_for);
  dlinfo(handle, RTLD_DI_TLS_MODID, &thread_local_module_);
  *hook = Fiber::ask;
  first_globals_.assign(globals_.start, globals_.end());
}

void Library::read_segments() {
  const auto* header = pointer_to<const ElfW(Ehdr)>(base_);
  for (const ElfW(Phdr) & segment :
       std::span(pointer_to<const ElfW(Phdr)>(base_ + header->e_phoff), header->e_phnum)) {
    auto* start = pointer_to<std::byte>(base_ + segment.p_vaddr);
    if (segment.p_type == PT_LOAD && (segment.p_flags & PF_W) != 0) {
      // Some linkers make several, in order, with unmapped pages between them.
      std::byte* const first = globals_.size > 0 ? globals_.start : start;
      globals_ = {first, static_cast<std::size_t>(start + segment.p_memsz - first)};
    } else if (segment.p_type == PT_TLS) {
      thread_locals_.assign(start, start + segment.p_filesz);
      thread_locals_.resize(segment.p_memsz);
    }
  }
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(globals_.start) % getpagesize();
  if (mprotect(globals_.start - lead, lead + globals_.size, PROT_READ | PROT_WRITE) != 0)
    throw Error("its writable segments cannot be joined into one");
}

void Library::read_imports(const void* dynamic, StandInFor stand_in_for) {
  loading::for_each_import(base_, dynamic, [&](const char* name, void** slot) {
    if (void* stand_in = stand_in_for(name, *slot)) imports_.push_back({slot, *slot, stand_in});
  });
}

void Library::swap_globals() const {
  if (other_globals_.empty()) other_globals_ = first_globals_;
  std::swap_ranges(other_globals_.begin(), other_globals_.end(), globals_.start);
}

void Library::divert(bool diverted) const {
  for (const Import& import : imports_) *import.slot = diverted ? import.stand_in : import.real;
}

}  // namespace bhat::exploration
