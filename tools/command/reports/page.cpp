#include "command/reports/index.hpp"

namespace bhat::reports {
namespace {

// NOLINTNEXTLINE(modernize-avoid-c-arrays): its length is the literal's.
constexpr char kPage[] =
#include "dashboard_page.inc"
    ;

}  // namespace

std::string make_page(const Json& index) {
  // With no `<` in it, no text can end the element that holds it. Browsers read plain ASCII quickest.
  std::string data;
  for (const char c : index.dump(-1, ' ', true, Json::error_handler_t::replace))
    c == '<' ? data += "\\u003c" : data += c;
  constexpr std::string_view kMarker = "/*INDEX*/";
  std::string page(kPage, sizeof kPage - 1);
  return page.replace(page.find(kMarker), kMarker.size(), data);
}

}  // namespace bhat::reports
