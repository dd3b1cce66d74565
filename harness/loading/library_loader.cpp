#include <bhat/error.hpp>
#include <bhat/loader.hpp>

#include <dlfcn.h>
#include <sys/statvfs.h>

#include <cstring>

#include "loading/c_table.hpp"

namespace bhat {
namespace {

abi::Object old_object;

template <abi::Op (*abi::Object::*Draw)(const abi::Draw&)>
abi::Op draw_from_old_object(const abi::Draw& draw) {
  abi::Op op = (old_object.*Draw)(draw);
  op.model_sees_result = op.on_model == nullptr && op.returns == abi::Op::Returns::truth;
  return op;
}

const abi::Object* from_earlier_version(const abi::Object* earlier) {
  std::memcpy(static_cast<void*>(&old_object), earlier, offsetof(abi::Object, opening));
  static abi::Object object;
  object = old_object;
  object.workload = draw_from_old_object<&abi::Object::workload>;
  if (object.closing != nullptr) {
    object.closing = draw_from_old_object<&abi::Object::closing>;
    object.closing_calls = 1;
  }
  return &object;
}

abi::Subject from_earlier_version(abi::Subject subject) {
  const std::size_t size =
      subject.version == 1 ? offsetof(abi::Instance, claims) : offsetof(abi::Instance, write_as);
  const std::size_t known = std::min(size, offsetof(abi::Instance, max_writers));  // The rest was padding.
  static std::vector<abi::Instance> instances;
  instances.assign(subject.instance_count, {});
  for (std::size_t at = 0; at < instances.size(); ++at)
    std::memcpy(static_cast<void*>(&instances[at]),
                reinterpret_cast<const std::byte*>(subject.instances) + at * size, known);
  subject.instances = instances.data();
  if (subject.object != nullptr) subject.object = from_earlier_version(subject.object);
  return subject;
}

void refuse_several_subjects(void* library) {
  std::vector<std::string_view> found;
  for (const auto& [symbol, what] :
       {std::pair("bhat_subject", "a BHAT_ macro"), std::pair("bhat_c_table", "bhat_c_table"),
        std::pair("bhat_c_queue_table", "bhat_c_queue_table")}) {
    if (dlsym(library, symbol) != nullptr) found.emplace_back(what);
  }
  if (found.size() > 1)
    throw Error("it has more than one subject, by {} and by {}; give each a file of its own", found[0],
                found[1]);
}

}  // namespace

Loader library_loader(const std::filesystem::path& library, std::vector<std::uint32_t> payloads) {
  return [path = absolute(library), payloads = std::move(payloads)] {
    // RTLD_NOW, so that no symbol is looked up in the middle of a burst.
    void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (struct statvfs mount{};
        handle == nullptr && statvfs(path.c_str(), &mount) == 0 && (mount.f_flag & ST_NOEXEC) != 0)
      throw Error("its file system is mounted noexec; copy it to one that is not");
    if (handle == nullptr) throw Error("cannot load the subject: {}", dlerror());
    refuse_several_subjects(handle);
    if (const void* table = dlsym(handle, "bhat_c_table")) {
      return loading::adapt(*static_cast<const bhat_c_subject*>(table), payloads);
    }
    if (const void* table = dlsym(handle, "bhat_c_queue_table")) {
      return loading::adapt(*static_cast<const bhat_c_queue*>(table), payloads);
    }
    void* entry = dlsym(handle, "bhat_subject");
    if (entry == nullptr) {
      throw Error(
          "it has no subject: end the file with BHAT_SUBJECT(YourTemplate, \"its-name\") or BHAT_QUEUE, or "
          "in C define "
          "bhat_c_table or bhat_c_queue_table");
    }
    const abi::Subject& subject = *reinterpret_cast<const abi::Subject* (*)()>(entry)();
    if (subject.version >= 1 && subject.version < abi::kVersion) return from_earlier_version(subject);
    if (subject.version != abi::kVersion)
      throw Error("it was built for another version of bhat: build it again");
    return subject;
  };
}

}  // namespace bhat
