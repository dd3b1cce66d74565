#include <bhat/json.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <functional>

namespace bhat {
namespace {

// What has nothing nested in it stands on one line.
void append_json(std::string& text, const Json& json, std::size_t indent) {
  const auto dump = [](const Json& plain) {
    return plain.dump(-1, ' ', false, Json::error_handler_t::replace);
  };
  if (!json.is_structured()) {
    text += dump(json);
    return;
  }
  const bool flat = std::none_of(json.begin(), json.end(), std::mem_fn(&Json::is_structured));
  text += json.is_array() ? '[' : '{';
  for (auto item = json.begin(); item != json.end(); ++item) {
    if (item != json.begin()) text += flat ? ", " : ",";
    if (!flat) text += '\n' + std::string(indent + 2, ' ');
    if (json.is_object()) text += dump(item.key()) + ": ";
    append_json(text, *item, indent + 2);
  }
  if (!flat) text += '\n' + std::string(indent, ' ');
  text += json.is_array() ? ']' : '}';
}

}  // namespace

std::string to_text(const Json& json) {
  std::string text;
  append_json(text, json, 0);
  return with_steering_escaped(text) + '\n';
}

}  // namespace bhat
