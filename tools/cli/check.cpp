#include <bhat/error.hpp>
#include <bhat/history_file.hpp>
#include <bhat/text.hpp>
#include <bhat/witness_text.hpp>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace bhat::cli {

int check(const CheckArguments& arguments) {
  Outcome overall = Outcome::holds;
  std::vector<Json> documents;
  for (const std::filesystem::path& file : arguments.files) {
    History history = load_history(file);
    history.initial = arguments.initial.value_or(history.initial);
    const Verdict verdict = bhat::check(history, arguments.spec);
    overall = std::max(overall, verdict.outcome());
    documents.push_back({{"format", "bhat-check"},
                         {"version", 1},
                         {"file", file.string()},
                         {"operations", count_operations(history)}});
    documents.back().update(to_json(verdict));
    if (arguments.json) continue;
    print(fmt::format("{}: {}, {}\n{}", file.string(), painted(verdict),
                      show_count(count_operations(history), "operation"), draw(verdict)));
  }
  if (arguments.json) print_json(documents, overall);
  return exit_status(overall);
}

}  // namespace bhat::cli
