#include <bhat/compile.hpp>
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/machine.hpp>
#include <bhat/subject.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <sstream>

#include "loading/assembly_scan.hpp"
#include "loading/build_cache.hpp"
#include "loading/diagnostics.hpp"
#include "process/program.hpp"

namespace bhat {
namespace {

namespace fs = std::filesystem;
using loading::Words;

constexpr std::array kSearchVariables{"CPATH",        "C_INCLUDE_PATH",  "CPLUS_INCLUDE_PATH",
                                      "LIBRARY_PATH", "GCC_EXEC_PREFIX", "COMPILER_PATH"};

// After the user's own. Copies must stay calls, and other calls be inlined, since neither an expanded copy
// nor a struct that goes by value is instrumented. Each call must have a return address of its own. Code that
// asks whether it is sanitized would use stronger orders, but the C++ library must know, or it would mix
// sizes of atomics.
const Words kExplorableFlags{
    "-DBHAT_EXPLORE",
    "-fsanitize=thread",
    "-O1",
    "-g",
    "-w",
    "-fno-lto",
    "-fno-builtin",
    "-finline-functions",
    "-finline-small-functions",
    "-finline-limit=100000",
    "-U__SANITIZE_THREAD__",
    "-D_GLIBCXX_TSAN=1",
    "-fno-optimize-sibling-calls",
    "-fno-stack-protector",
    "-fstack-clash-protection",
    "-U_FORTIFY_SOURCE",
    "-ftls-model=global-dynamic",
    "-include",
    "string.h",
    "-D__builtin_memcpy=memcpy",
    "-D__builtin_memmove=memmove",
    "-D__builtin_memset=memset",
#ifdef __aarch64__
    "-mtls-dialect=trad",
#else
    "-mno-red-zone",  // Translated instructions use the stack.
#endif
};

#ifdef __x86_64__
constexpr bool kIsX86 = true;
#else
constexpr bool kIsX86 = false;
#endif

void add(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

bool is_source(const std::string& word) {
  static const std::set<std::string> extensions{".c", ".cc", ".cpp", ".cxx", ".C"};
  return !word.starts_with('-') && extensions.contains(fs::path(word).extension());
}

// In octal, any byte is safe inside a string literal.
std::string literal(std::string_view text) {
  std::string escaped;
  for (const unsigned char c : text) {
    escaped += c < ' ' || c == '"' || c == '\\' || c == '?' ? fmt::format("\\{:03o}", c)
                                                            : std::string(1, static_cast<char>(c));
  }
  return '"' + escaped + '"';
}

// A path, which may hold spaces, or a command such as `ccache g++`.
Words compiler_words(std::string name, const fs::path& folder) {
  if (const char* usual = std::getenv("CXX"); name.empty())
    name = usual != nullptr && *usual != '\0' ? usual : "c++";
  Words words = process::find_program(name, folder).empty() ? split_words(name) : Words{name};
  if (words.empty() || process::find_program(words[0], folder).empty()) {
    throw Error("there is no compiler \"{}\"; install g++, or name one with --cxx", name);
  }
  return words;
}

// Clang's `__has_feature(thread_sanitizer)` cannot be undefined, so the source is preprocessed without the
// sanitizer. And unless told, clang does not instrument a read that comes before a write of the same bytes.
std::vector<Words> in_two_steps(const Words& command, const fs::path& scratch) {
  const auto stage = std::ranges::find(command.rbegin(), command.rend(), "-S").base() - 1;
  const std::string language = stage[2] == "c" ? "cpp-output" : "c++-cpp-output";
  Words preprocess = command;
  preprocess[stage - command.begin()] = "-E";
  preprocess.back() = scratch / "preprocessed";
  std::erase(preprocess, "-fsanitize=thread");
  Words compile(command.begin(), stage);
  add(compile, {"-mllvm", "-tsan-instrument-read-before-write", "-S", "-x", language, preprocess.back(), "-o",
                command.back()});
  return {preprocess, compile};
}

// The explorer finds thread_local variables by standing in for __tls_get_addr, which the gnu2 dialect does
// not call. That is never clang's default, and only its later versions know the option.
void use_plain_thread_locals(Words& command, bool clang) {
  std::erase(command, "-mtls-dialect=gnu2");
  if (!clang) command.emplace_back("-mtls-dialect=gnu");
}

class Build {
 public:
  Build(const fs::path& source, const fs::path& headers, const BuildOptions& options, bool with_large_payload)
      : folder_(options.folder.empty() ? fs::current_path() : options.folder),
        compiler_(compiler_words(options.cxx, folder_)),
        sources_{canonical(absolute(source).parent_path()) / source.filename()},
        own_flags_{"-g1",      "-fno-optimize-sibling-calls", "-fPIC", "-fvisibility=hidden",
                   "-pthread", "-I" + headers.string()} {
    for (const std::string& word : options.cxxflags) (is_source(word) ? sources_ : cxxflags_).push_back(word);
    for (const std::string& word : options.ldflags) (is_source(word) ? sources_ : ldflags_).push_back(word);
    if (!options.payloads.empty())
      own_flags_.push_back(fmt::format("-DBHAT_PAYLOADS={}", fmt::join(options.payloads, ",")));
    if (with_large_payload) own_flags_.emplace_back("-DBHAT_TRY_LARGE_PAYLOAD");
    own_flags_.push_back("-DBHAT_CXXFLAGS=" + literal(fmt::to_string(fmt::join(cxxflags_, " "))));
    if (options.explorable) shim_ = headers / "bhat/detail/shim.cpp";
    plain_ = options.cxxflags.empty() && options.ldflags.empty();
  }

  [[nodiscard]] Words recipe() const {
    Words recipe = compile_command(sources_[0]);
    for (const Words* words : {&sources_, &ldflags_}) add(recipe, *words);
    if (!plain_) recipe.push_back(folder_);
    // A home folder may be shared by machines of several kinds.
    if (std::ranges::any_of(recipe, [](const std::string& word) { return word.ends_with("=native"); })) {
      recipe.push_back(identify_machine(Topology::discover()).cpu_id);
    }
    for (const std::string& word : compiler_) {
      const fs::path program = process::find_program(word, folder_);
      if (program.empty()) continue;
      recipe.push_back(fmt::format("{} {} {}", canonical(program).string(), file_size(program),
                                   last_write_time(program).time_since_epoch().count()));
    }
    for (const char* variable : kSearchVariables) {
      if (const char* value = std::getenv(variable)) recipe.push_back(fmt::format("{}={}", variable, value));
    }
    return recipe;
  }

  [[nodiscard]] std::vector<fs::path> searched() const {
    std::vector<fs::path> folders = library_folders();
    for (const std::string& source : sources_) folders.push_back((folder_ / source).parent_path());
    folders.insert(folders.end(), {"/usr/local/include", "/usr/local/lib"});
    for (const char* variable : kSearchVariables) {
      std::istringstream list(std::getenv(variable) != nullptr ? std::getenv(variable) : "");
      for (std::string folder; std::getline(list, folder, ':');) folders.push_back(folder_ / folder);
    }
    for (const char* option : {"-I", "-isystem", "-iquote"}) {
      for (const std::string& value : loading::values_of(cxxflags_, option))
        folders.push_back(folder_ / value);
    }
    return folders;
  }

  fs::path run(loading::BuildCache& cache) const {
    const fs::path scratch = cache.start_build();
    const std::string rule = scratch / "inputs";
    const auto must_run = [&](const Words& command, std::string_view failure) {
      spdlog::debug("{}", fmt::join(command, " "));
      if (process::run_program(command, folder_, scratch / "log")) return;
      const std::string output = read_file(scratch / "log");
      write_file(cache.log(), output);
      throw Error("{} does not {}:\n{}  The whole output is in {}", fs::path(sources_[0]).filename().string(),
                  failure, loading::summarise_errors(output), cache.log().string());
    };

    Words objects;
    Words inputs;
    std::string unmodelled;
    std::set<std::string> shims;
    if (!shim_.empty()) shims.insert(shim_);
    const bool clang = !shim_.empty() && is_clang(scratch);
    for (const std::string& source : sources_) {
      objects.push_back(scratch / fmt::format("{}.{}", objects.size(), shim_.empty() ? "o" : "s"));
      Words command = compile_command(source);
      if (kIsX86 && !shim_.empty()) use_plain_thread_locals(command, clang);
      add(command, {"-MD", "-MT", "object", "-MF", rule, "-o", objects.back()});
      for (const Words& step : clang ? in_two_steps(command, scratch) : std::vector(1, command))
        must_run(step, "compile");
      add(inputs, loading::parse_make_rule(read_file(rule)));
      if (shim_.empty()) continue;
      const loading::ExplorableAssembly assembly =
          loading::make_explorable(read_file(objects.back()), kIsX86);
      write_file(objects.back(), assembly.text);
      if (unmodelled.empty()) unmodelled = assembly.unmodelled;
      if (assembly.calls_x86_step) shims.insert(fs::path(shim_).replace_filename("x86_step.cpp"));
    }
    for (const std::string& shim : shims) {
      objects.push_back(scratch / fmt::format("{}.o", objects.size()));
      Words command = shim_command(shim, unmodelled, objects.back());
      if (kIsX86) use_plain_thread_locals(command, clang);
      must_run(command, "compile");
      inputs.push_back(shim);
    }
    must_run(link_command(objects, rule, scratch / "subject.so"), "link");
    add(inputs, loading::parse_linker_rule(read_file(rule)));
    return cache.store(scratch / "subject.so", lasting(inputs, scratch));
  }

 private:
  [[nodiscard]] bool is_clang(const fs::path& scratch) const {
    Words command = compiler_;
    add(command, {"-dM", "-E", "-x", "c", "/dev/null"});
    return process::run_program(command, folder_, scratch / "macros") &&
           read_file(scratch / "macros").find("#define __clang__ ") != std::string::npos;
  }

  [[nodiscard]] Words compile_command(const std::string& source) const {
    const bool is_c = fs::path(source).extension() == ".c";
    Words command = compiler_;
    add(command, own_flags_);
    for (const std::string& flag : cxxflags_) {
      if (!flag.starts_with("-std=") || is_c == (flag.find("++") == std::string::npos))
        command.push_back(flag);
    }
    // What is to be explored stops at assembly, which is searched for what instrumentation would miss.
    if (!shim_.empty()) {
      add(command, kExplorableFlags);
      add(command, {"-include", fs::path(shim_).replace_filename("builtins.h")});
    }
    add(command,
        {"-fdiagnostics-color=never", shim_.empty() ? "-c" : "-S", "-x", is_c ? "c" : "c++", source});
    return command;
  }

  [[nodiscard]] Words shim_command(const std::string& shim, const std::string& unmodelled,
                                   const std::string& object) const {
    Words command = compiler_;
    add(command, own_flags_);
    add(command, {"-std=gnu++17", "-O1", "-g0", "-w", "-fno-builtin", "-fno-stack-protector",
                  "-U_FORTIFY_SOURCE", "-fno-exceptions", "-ftls-model=global-dynamic",
                  "-DBHAT_UNMODELLED=" + literal(unmodelled), "-c", "-o", object, shim});
    return command;
  }

  [[nodiscard]] Words link_command(const Words& objects, const std::string& rule,
                                   const std::string& library) const {
    Words command = compiler_;
    add(command, {"-shared", "-pthread", "-o", library, "-Wl,--no-undefined", "-Xlinker",
                  "--dependency-file=" + rule});
    for (const Words* words : {&objects, &cxxflags_, &ldflags_}) add(command, *words);
    // The explorer diverts the library's calls, by rewriting its table of them.
    if (!shim_.empty()) add(command, {"-g0", "-Wl,-z,norelro", "-Wl,-Bsymbolic"});
    // So that a library which was found for linking is found for loading too.
    for (const fs::path& folder : library_folders()) add(command, {"-Xlinker", "-rpath", "-Xlinker", folder});
    add(command, {"-Wl,--as-needed", "-latomic"});  // For std::atomic of a large T.
    return command;
  }

  [[nodiscard]] std::vector<fs::path> library_folders() const {
    std::vector<fs::path> folders;
    for (const std::string& value : loading::values_of(ldflags_, "-L")) folders.push_back(folder_ / value);
    for (const std::string& word : ldflags_) {
      if (!word.starts_with('-') && word.find(".so") != std::string::npos)
        folders.push_back((folder_ / word).parent_path());
    }
    return folders;
  }

  // The inputs that are not this build's own temporary files, with any file of flags.
  [[nodiscard]] Words lasting(Words inputs, const fs::path& scratch) const {
    for (const Words* flags : {&cxxflags_, &ldflags_}) add(inputs, loading::values_of(*flags, "@"));
    std::set<std::string> files;
    for (const std::string& input : inputs) {
      if (!input.starts_with(scratch.string()) && is_regular_file(folder_ / input))
        files.insert(folder_ / input);
    }
    // Where the compiler's list could not be read back, at least the sources count.
    for (const std::string& source : sources_) files.insert(folder_ / source);
    return {files.begin(), files.end()};
  }

  fs::path folder_;
  Words compiler_;
  Words sources_;
  Words own_flags_;
  Words cxxflags_{"-std=gnu++20", "-O2"};
  Words ldflags_;
  std::string shim_;  // Empty unless it is to be explored.
  bool plain_ = true;
};

}  // namespace

namespace {

// A compiler's own errors on such a file are about stray bytes, by the thousand.
void refuse_wide_text(const fs::path& source) {
  std::array<char, 4> start{'x', 'x', 'x', 'x'};
  std::ifstream(source, std::ios::binary).read(start.data(), start.size());
  const std::string_view bytes(start.data(), start.size());
  const auto zeros = std::ranges::count(bytes, '\0');
  const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (!marked && zeros == 0) return;
  const bool is_32 = zeros == 3 || bytes.substr(marked ? 2 : 0, 2) == std::string_view("\0\0", 2);
  throw Error(
      "{0} is saved as UTF-{1}, which compilers do not read; save it as UTF-8, as `iconv -f UTF-{1} -t "
      "UTF-8` does",
      source.string(), is_32 ? 32 : 16);
}

}  // namespace

fs::path compile_subject(const fs::path& source, const fs::path& headers, const BuildOptions& options) {
  refuse_wide_text(source);
  const Build plain(source, headers, options, false);
  const Build large(source, headers, options, true);
  loading::BuildCache plain_cache(plain.recipe(), plain.searched());
  loading::BuildCache large_cache(large.recipe(), large.searched());
  const bool tries_large = options.payloads.empty() && !options.explorable;
  if (auto library = tries_large ? large_cache.find() : std::nullopt) return *library;
  if (auto library = plain_cache.find()) return *library;
  spdlog::info("compiling {}{}", source.filename().string(), options.explorable ? " for exploration" : "");
  try {
    if (tries_large) return large.run(large_cache);
  } catch (const Error& error) {
    spdlog::debug("trying again without a {}-byte payload: {}", kLargePayload, error.what());
  }
  return plain.run(plain_cache);
}

}  // namespace bhat
