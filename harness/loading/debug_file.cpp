#include "loading/debug_file.hpp"

#include <dwarf.h>
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>

namespace bhat::loading {
namespace {

// The function and the inlined calls that hold `address`, outermost first.
bool find_scopes(Dwarf_Die parent, Dwarf_Addr address, std::vector<Dwarf_Die>& scopes) {
  for (Dwarf_Die child : children_of(parent)) {
    const bool holds = dwarf_haspc(&child, address) == 1;
    if (holds && dwarf_tag(&child) != DW_TAG_lexical_block) scopes.push_back(child);
    if (find_scopes(child, address, scopes) || holds) return true;
  }
  return false;
}

bool is_users(std::string_view path) {
  constexpr std::array<std::string_view, 12> kOthers{
      "/c++/",           "/lib/gcc/",           "/lib/clang/",      "/bits/",          "/rustc/",
      "/bhat/detail/",   "/bhat/subject.hpp",   "/bhat/object.hpp", "/bhat/queue.hpp", "/bhat/conditions.hpp",
      "harness/stress/", "harness/supervision/"};
  return std::ranges::none_of(
      kOthers, [&](std::string_view part) { return path.find(part) != std::string_view::npos; });
}

}  // namespace

std::vector<Dwarf_Die> children_of(Dwarf_Die parent) {
  std::vector<Dwarf_Die> children;
  Dwarf_Die child;
  for (int status = dwarf_child(&parent, &child); status == 0; status = dwarf_siblingof(&child, &child))
    children.push_back(child);
  return children;
}

std::optional<Dwarf_Word> number_at(Dwarf_Die entry, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word value = 0;
  return dwarf_formudata(dwarf_attr_integrate(&entry, name, &attribute), &value) == 0 ? std::optional(value)
                                                                                      : std::nullopt;
}

std::string_view name_of(Dwarf_Die entry) {
  const char* name = dwarf_diename(&entry);
  return name != nullptr ? name : "";
}

DebugFile::DebugFile(const std::filesystem::path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  dwarf_.reset(dwarf_begin(descriptor, DWARF_C_READ), [descriptor](Dwarf* dwarf) {
    dwarf_end(dwarf);
    close(descriptor);
  });
}

std::vector<Dwarf_Die> DebugFile::units() const {
  std::vector<Dwarf_Die> units;
  Dwarf_Die entry;
  for (Dwarf_CU* unit = nullptr;
       dwarf_ && dwarf_get_units(dwarf_.get(), unit, &unit, nullptr, nullptr, &entry, nullptr) == 0;)
    units.push_back(entry);
  return units;
}

std::optional<Dwarf_Die> DebugFile::unit_at(Dwarf_Addr address) const {
  for (Dwarf_Die unit : units()) {
    if (dwarf_haspc(&unit, address) == 1) return unit;
  }
  return std::nullopt;
}

std::vector<Dwarf_Die> DebugFile::scopes_at(Dwarf_Addr address) const {
  std::vector<Dwarf_Die> scopes;
  if (const std::optional<Dwarf_Die> unit = unit_at(address)) find_scopes(*unit, address, scopes);
  return scopes;
}

std::vector<DebugFile::Frame> DebugFile::frames_at(Dwarf_Addr address) const {
  std::optional<Dwarf_Die> unit = unit_at(address);
  Dwarf_Line* row = unit ? dwarf_getsrc_die(&*unit, address) : nullptr;
  Dwarf_Files* files = nullptr;
  if (row == nullptr || dwarf_getsrcfiles(&*unit, &files, nullptr) != 0) return {};
  const char* file = dwarf_linesrc(row, nullptr, nullptr);
  int line = 0;
  int column = 0;
  dwarf_lineno(row, &line);
  dwarf_linecol(row, &column);

  std::vector<Frame> frames;
  for (std::vector<Dwarf_Die> scopes = scopes_at(address); file != nullptr; scopes.pop_back()) {
    frames.push_back({std::string(scopes.empty() ? "" : name_of(scopes.back())),
                      std::filesystem::path(file).filename(), line, column, is_users(file)});
    if (scopes.size() <= 1) break;
    file = dwarf_filesrc(files, number_at(scopes.back(), DW_AT_call_file).value_or(0), nullptr, nullptr);
    line = static_cast<int>(number_at(scopes.back(), DW_AT_call_line).value_or(0));
    column = static_cast<int>(number_at(scopes.back(), DW_AT_call_column).value_or(0));
  }
  return frames;
}

}  // namespace bhat::loading
