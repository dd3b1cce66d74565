#include <bhat/error.hpp>
#include <bhat/loader.hpp>

#include <dlfcn.h>

namespace bhat {

Loader library_loader(const std::filesystem::path& library) {
  return [path = absolute(library)] {
    // RTLD_NOW, so that no symbol is looked up in the middle of a burst.
    void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr) throw Error("cannot load the subject: {}", dlerror());
    void* entry = dlsym(handle, "bhat_subject");
    if (entry == nullptr)
      throw Error("there is no subject in it: end the file with BHAT_SUBJECT(YourTemplate, \"its-name\");");
    const abi::Subject& subject = *reinterpret_cast<const abi::Subject* (*)()>(entry)();
    if (subject.version != abi::kVersion)
      throw Error("{} was built for another version of bhat: build it again", path.string());
    return subject;
  };
}

}  // namespace bhat
