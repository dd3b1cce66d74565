#include <bhat/text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "catalog/builtins.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {

int list(const PlainArguments& arguments) {
  Json subjects = Json::array();
  std::vector<Row> table{{"subject", "expected", "readers", "what it is"}};
  for (const Builtin& builtin : builtins()) {
    const SubjectInfo info = inspect(load_subject({std::string(builtin.name)}));
    const int readers = std::min(max_readers_of(info), kMaxReaders);
    table.push_back({std::string(builtin.name), std::string(builtin.fault ? name(*builtin.fault) : "holds"),
                     readers > 0 ? std::to_string(readers) : "-", std::string(builtin.summary)});
    subjects.push_back({{"name", builtin.name},
                        {"expected", builtin.fault ? "violated" : "holds"},
                        {"max_readers", readers},
                        {"summary", builtin.summary}});
    if (builtin.fault) subjects.back()["kind"] = name(*builtin.fault);
  }
  print(arguments.json ? to_text({{"format", "bhat-list"}, {"version", 1}, {"subjects", subjects}})
                       : tabulate(table, "llrl", ""));
  return 0;
}

}  // namespace bhat::cli
