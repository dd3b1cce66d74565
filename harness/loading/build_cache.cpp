#include "loading/build_cache.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/internal/digest.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <sstream>

namespace bhat::loading {
namespace {

namespace fs = std::filesystem;

std::string joined(const Words& words) { return fmt::to_string(fmt::join(words, std::string_view("\0", 1))); }

// A library on a file system that is mounted noexec cannot be loaded.
bool can_hold_code(const fs::path& folder) {
  struct statvfs mount {};
  return access(folder.c_str(), W_OK | X_OK) == 0 && statvfs(folder.c_str(), &mount) == 0 &&
         (mount.f_flag & ST_NOEXEC) == 0;
}

fs::path cache_folder() {
  std::error_code ignored;
  for (const auto& [variable, below] :
       {std::pair("BHAT_CACHE", ""), {"XDG_CACHE_HOME", "bhat"}, {"HOME", ".cache/bhat"}}) {
    const char* root = std::getenv(variable);
    if (root == nullptr || *root == '\0') continue;
    fs::path folder = fs::absolute(root) / below;
    create_directories(folder, ignored);
    if (can_hold_code(folder)) return folder;
  }
  for (const fs::path& root : {fs::temp_directory_path(ignored), fs::path("/var/tmp")}) {
    if (!can_hold_code(root)) continue;
    // Code is loaded from it, so nobody else may have made it or be able to write there.
    fs::path folder = root / fmt::format("bhat-cache-{}", geteuid());
    mkdir(folder.c_str(), S_IRWXU);
    if (struct stat status{}; lstat(folder.c_str(), &status) == 0 && status.st_uid == geteuid() &&
                              (status.st_mode & (S_IRWXG | S_IRWXO)) == 0)
      return folder;
  }
  throw Error(
      "there is no folder to build subjects in; set BHAT_CACHE to one that can be written, and is not "
      "mounted noexec");
}

// The names by which `file` may have been asked for: c.h, b/c.h, a/b/c.h and so on.
void add_spellings(const fs::path& file, std::set<std::string>& names) {
  const std::string text = file.lexically_normal();
  for (std::size_t slash = text.find('/'); slash != std::string::npos; slash = text.find('/', slash + 1)) {
    names.insert(text.substr(slash + 1));
  }
}

// A header that was looked for and not found is in no list of inputs.
void add_probed_headers(std::string_view text, std::set<std::string>& names) {
  constexpr std::string_view kProbe = "__has_include";
  for (std::size_t at = text.find(kProbe); at != std::string_view::npos; at = text.find(kProbe, at + 1)) {
    const std::string_view rest = text.substr(at, text.find('\n', at) - at);
    const std::size_t open = rest.find_first_of("<\"");
    if (open != std::string_view::npos)
      names.emplace(rest.substr(open + 1, rest.find_first_of(">\"", open + 1) - open - 1));
  }
}

// Unlike the time of a file's last modification, no program can set this back.
std::chrono::system_clock::time_point last_change(const std::string& file) {
  struct stat status {};
  stat(file.c_str(), &status);
  return std::chrono::system_clock::from_time_t(status.st_ctim.tv_sec) +
         std::chrono::nanoseconds(status.st_ctim.tv_nsec);
}

// By content, but for a large library.
std::string identify(const std::string& file, std::set<std::string>& probed) {
  if (std::error_code gone; fs::file_size(file, gone) > (1 << 19))
    return std::to_string(last_change(file).time_since_epoch().count());
  const std::string content = read_file(file);
  add_probed_headers(content, probed);
  return digest(content);
}

// Only what has this cache's own kind of name, since $BHAT_CACHE may hold anything.
void forget_unused(const fs::path& folder) {
  const auto long_ago = fs::file_time_type::clock::now() - std::chrono::days(30);
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    const bool ours =
        name.starts_with("subject-") && name.find_first_not_of("0123456789abcdef", 8) == 8 + kDigestLength;
    if (ours && entry.last_write_time(ignored) < long_ago) remove_all(entry.path(), ignored);
  }
}

}  // namespace

BuildCache::BuildCache(const Words& recipe, std::vector<fs::path> searched)
    : folder_(cache_folder()),
      stem_(folder_ / ("subject-" + digest(joined(recipe)))),
      searched_(std::move(searched)) {}

BuildCache::~BuildCache() {
  std::error_code ignored;
  if (!scratch_.empty()) remove_all(scratch_, ignored);
}

fs::path BuildCache::library_for(const Words& inputs) const {
  Words state;
  std::set<std::string> spellings;
  std::set<std::string> probed;
  for (const std::string& input : inputs) {
    state.insert(state.end(), {input, identify(input, probed)});
    add_spellings(input, spellings);
  }
  const auto note_present = [&](const fs::path& folder, const std::set<std::string>& names) {
    for (const std::string& name : names) {
      if (std::string file = folder.string() + '/' + name; access(file.c_str(), F_OK) == 0)
        state.push_back(std::move(file));
    }
  };
  spellings.insert(probed.begin(), probed.end());
  for (const fs::path& folder : searched_) note_present(folder, spellings);
  note_present("/usr/include", probed);
  return fmt::format("{}-{}.so", stem_, digest(joined(state)));
}

std::optional<fs::path> BuildCache::find() const try {
  const fs::path list = stem_ + ".inputs";
  Words inputs;
  std::istringstream text(read_file(list));
  for (std::string input; std::getline(text, input, '\0');) inputs.push_back(input);
  fs::path library = library_for(inputs);
  if (!exists(library)) return std::nullopt;
  std::error_code ignored;
  for (const fs::path& used : {list, library})
    last_write_time(used, fs::file_time_type::clock::now(), ignored);
  return library;
} catch (const Error&) {
  return std::nullopt;  // It was never built, or an input has gone.
}

const fs::path& BuildCache::start_build() {
  forget_unused(folder_);
  std::string name = stem_ + ".XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw Error("cannot build in {}: {}", folder_.string(), system_error_text());
  started_ = std::chrono::system_clock::now();
  return scratch_ = name;
}

fs::path BuildCache::store(const fs::path& library, const Words& inputs) const {
  fs::path place = library_for(inputs);
  // A file that was edited during the build no longer says what was built. That library is used just this
  // once.
  const bool edited = std::ranges::any_of(inputs, [&](const std::string& input) {
    const auto changed = last_change(input);
    return changed > started_ && changed <= std::chrono::system_clock::now();
  });
  if (edited) place = scratch_.string() + ".so";
  rename(library, place);
  if (!edited) write_file(stem_ + ".inputs", joined(inputs));
  return place;
}

}  // namespace bhat::loading
