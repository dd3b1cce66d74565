#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <fmt/format.h>

#include "command/reports/document.hpp"
#include "command/reports/index.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"

namespace bhat::cli {

int report(const ReportArguments& arguments) {
  const auto& [folder, json] = arguments;
  if (std::error_code ignored; !is_directory(folder, ignored))
    throw Error("there is no folder {}", folder.string());
  const reports::Archive archive = reports::read_archive(folder);
  const std::vector<reports::Attention> attention = reports::needing_attention(archive);
  const Json index = reports::make_index(archive, attention);
  write_file(folder / "index.json", to_text(index));
  write_file(folder / "index.html", reports::make_page(index));

  std::vector<std::string> lines;
  for (const reports::Attention& one : attention) {
    const auto cpu = std::ranges::find(archive.cpus, one.cpu, &reports::CpuHistory::id);
    lines.push_back((cpu != archive.cpus.end() ? cpu->nights.back().machine.cpu_model + ": " : "") +
                    one.text);
  }
  reports::Document document;
  for (const reports::CpuHistory& cpu : archive.cpus) {
    for (const reports::Suspect& suspect : find_suspects(standing_by_host(cpu)))
      document.paragraph(describe(suspect));
  }
  document.list("Needs attention", lines);
  if (archive.cpus.empty()) document.paragraph(folder.string() + " holds no results yet.");
  document.paragraph("The dashboard is " + absolute(folder / "index.html").lexically_normal().string());
  print(json ? to_text(index) : document.as_text());
  return 0;
}

}  // namespace bhat::cli
