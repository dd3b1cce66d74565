#include "formats/status.hpp"

#include "history/builtin_operations.hpp"

namespace bhat::formats {

std::optional<Status> status_named(std::string_view word) {
  if (word.size() > 16) return std::nullopt;
  const std::string plain = plain_spelling(word);
  if (is_among(plain, "ok okay success successful succeeded true yes done completed complete"))
    return Status::succeeded;
  if (is_among(plain, "false no full empty")) return Status::refused;
  if (is_among(plain, "fail failed failure aborted abort rejected refused busy")) return Status::failed;
  if (is_among(plain, "timeout timedout info unknown pending error err crashed indeterminate"))
    return Status::unknown;
  return std::nullopt;
}

bool is_surely_a_failure(std::string_view word) {
  return word.size() <= 16 && is_among(plain_spelling(word), "fail failed failure timeout timedout aborted");
}

}  // namespace bhat::formats
