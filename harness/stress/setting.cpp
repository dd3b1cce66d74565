#include <bhat/setting.hpp>
#include <bhat/text.hpp>

namespace bhat {

Stress parse_stress(std::string_view text) { return parse_name<Stress>(text, kStressNames, "stressor"); }
Pressure parse_pressure(std::string_view text) {
  return parse_name<Pressure>(text, kPressureNames, "pressure");
}

}  // namespace bhat
