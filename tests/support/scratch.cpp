#include "support/scratch.hpp"

#include <bhat/files.hpp>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace bhat::test {

Scratch::Scratch() {
  std::string name = fs::temp_directory_path() / "bhat test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw Error("mkdtemp: {}", system_error_text());
  path_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  remove_all(path_, ignored);
}

fs::path Scratch::write(const fs::path& name, std::string_view bytes) {
  create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return path_ / name;
}

std::vector<fs::path> files_in(const fs::path& folder, std::string_view extension) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == extension) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

std::vector<std::vector<std::string>> read_table(const fs::path& file) {
  std::vector<std::vector<std::string>> rows;
  std::istringstream text(read_file(file));
  std::string line;
  for (std::getline(text, line); std::getline(text, line);) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, '\t');) rows.back().push_back(cell);
  }
  return rows;
}

}  // namespace bhat::test
