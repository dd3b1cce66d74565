#include "explore/weaken.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "explore/report/failure_report.hpp"
#include "explore/report/trace_text.hpp"
#include "explore/search/shrink.hpp"

namespace bhat::exploration {
namespace {

// One operation in the source, of which the compiler may have made several copies.
struct SourceOperation {
  DebugInfo::Place place;
  Site site;
  std::vector<Site> copies;
};

std::vector<SourceOperation> operations_of(const Explorer& explorer, const DebugInfo& debug) {
  std::map<std::tuple<DebugInfo::Place, Act, Order>, SourceOperation> operations;
  std::set<std::string> fixed;
  for (const Site& site : explorer.met.sites) {
    if (site.fixed) fixed.insert(debug.where(site.pc));
  }
  for (const Site& site : explorer.met.sites) {
    const DebugInfo::Place place = debug.place_of(site.pc);
    if (site.order != Order::relaxed && !fixed.contains(debug.where(site.pc)))
      operations.try_emplace({place, site.act, site.order}, SourceOperation{place, site})
          .first->second.copies.push_back(site);
  }
  std::vector<SourceOperation> list;
  list.reserve(operations.size());
  for (auto& [key, operation] : operations) list.push_back(std::move(operation));
  return list;
}

// Weakest first.
std::vector<Order> weaker_than(Site site) {
  std::vector<Order> orders;
  for (const Order order : {Order::relaxed, Order::acquire, Order::release, Order::acq_rel}) {
    const bool fits = (!acquires(order) || (site.act != Act::store && acquires(site.order))) &&
                      (!releases(order) || (site.act != Act::load && releases(site.order)));
    if (fits && order != site.order && !(order == Order::acquire && site.order == Order::consume))
      orders.push_back(order);
  }
  return orders;
}

std::string_view show_order(Site site, Order order) {
  return site.act == Act::fence && order == Order::relaxed ? "none" : name(order);
}

struct TimeIsUp {};

class Weakener {
 public:
  Weakener(Explorer& explorer, std::span<const ScriptSet> script_sets, const GoOn& go_on)
      : explorer_(explorer), script_sets_(script_sets), go_on_(go_on) {}

  struct Need {
    Order order;
    std::optional<Counterexample> below;  // For the strongest order that will not do.
    Order tried = Order::relaxed;
    std::optional<Approximation> unsure;  // A weaker order held, but only by this.
  };

  // Leaves the weakest order that will do in `rules`.
  Need weaken(const SourceOperation& operation, Rules& rules) {
    Need need{operation.site.order};
    for (const Order order : weaker_than(operation.site)) {
      for (const Site& copy : operation.copies) rules.orders[copy] = order;
      auto [example, unsure] = refute(rules);
      if (example) {
        need.below = std::move(example);
        need.tried = order;
      } else if (unsure) {
        need.unsure = unsure;
      } else {
        need.order = order;
        return need;
      }
    }
    for (const Site& copy : operation.copies) rules.orders.erase(copy);
    return need;
  }

 private:
  // A counterexample, or else any approximation that could have hidden one.
  std::pair<std::optional<Counterexample>, std::optional<Approximation>> refute(const Rules& rules) {
    std::optional<Approximation> unsure;
    for (const ScriptSet& script_set : script_sets_) {
      for (const Script& script : script_set) {
        Explored explored = explorer_.exhaust(script, rules, go_on_);
        if (explored.counterexample) return {std::move(explored.counterexample), std::nullopt};
        if (!explored.exhausted) throw TimeIsUp{};
        for (const auto& [approximation, pc] : explored.approximations) {
          if (describe(approximation).hides_orders) unsure = approximation;
        }
      }
    }
    return {std::nullopt, unsure};
  }

  Explorer& explorer_;
  std::span<const ScriptSet> script_sets_;
  const GoOn& go_on_;
};

}  // namespace

Json find_needed_orders(Explorer& explorer, const DebugInfo& debug, std::span<const ScriptSet> script_sets,
                        std::span<const Rules> models, const GoOn& go_on) try {
  Weakener weakener(explorer, script_sets, go_on);
  std::map<Memory, Rules> together;
  Json list = Json::array();
  for (const SourceOperation& operation : operations_of(explorer, debug)) {
    Json& json =
        list.emplace_back(Json{{"where", fmt::format("{}:{}", operation.place.file, operation.place.line)},
                               {"column", operation.place.column},
                               {"what", name(operation.site.act)},
                               {"order", name(operation.site.order)},
                               {"needs", Json::array()}});
    for (const Rules& model : models) {
      const Memory memory = model.memory;
      Rules alone = model;
      const Weakener::Need need = weakener.weaken(operation, alone);
      // Two orders may each make up for the other, so that either can go but not both.
      const Order jointly =
          need.order == operation.site.order
              ? need.order
              : weakener.weaken(operation, together.try_emplace(memory, model).first->second).order;
      Json& entry = json["needs"].emplace_back(Json{{"memory", name(memory)},
                                                    {"alone", show_order(operation.site, need.order)},
                                                    {"together", show_order(operation.site, jointly)}});
      if (need.unsure) entry["unsure"] = describe(*need.unsure).name;
      if (!need.below) continue;
      entry["weakened_to"] = show_order(operation.site, need.tried);
      entry["counterexample"] =
          report_failure(explorer.library(), debug, shrink(explorer, *need.below, Seconds{0.3}));
    }
  }
  return list;
} catch (const TimeIsUp&) {
  return nullptr;
}

}  // namespace bhat::exploration
