#include "explore/weaken.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "explore/report/account.hpp"
#include "explore/report/narrator.hpp"
#include "explore/search/shrink.hpp"

namespace bhat::exploration {
namespace {

// One operation in the source, of which the compiler may have made several copies.
struct Spot {
  DebugInfo::Place place;
  Site site;
  std::vector<Site> copies;
};

std::vector<Spot> spots_of(const Explorer& explorer, const DebugInfo& debug) {
  std::map<std::tuple<DebugInfo::Place, Act, Order>, Spot> spots;
  std::set<std::string> fixed;
  for (const Site& site : explorer.sites) {
    if (site.fixed) fixed.insert(debug.where(site.pc));
  }
  for (const Site& site : explorer.sites) {
    const DebugInfo::Place place = debug.place_of(site.pc);
    if (site.order != Order::relaxed && !fixed.contains(debug.where(site.pc)))
      spots.try_emplace({place, site.act, site.order}, Spot{place, site})
          .first->second.copies.push_back(site);
  }
  std::vector<Spot> list;
  list.reserve(spots.size());
  for (auto& [key, spot] : spots) list.push_back(std::move(spot));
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
  Weakener(Explorer& explorer, std::span<const Rung> rungs, const GoOn& go_on)
      : explorer_(explorer), rungs_(rungs), go_on_(go_on) {}

  struct Need {
    Order order;
    std::optional<Counterexample> below;  // For the strongest order that will not do.
    Order tried = Order::relaxed;
    std::optional<Approximation> unsure;  // A weaker order held, but only by this.
  };

  // Leaves the weakest order that will do in `rules`.
  Need weaken(const Spot& spot, Rules& rules) {
    Need need{spot.site.order};
    for (const Order order : weaker_than(spot.site)) {
      for (const Site& copy : spot.copies) rules.orders[copy] = order;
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
    for (const Site& copy : spot.copies) rules.orders.erase(copy);
    return need;
  }

 private:
  // A counterexample, or else any approximation that could have hidden one.
  std::pair<std::optional<Counterexample>, std::optional<Approximation>> refute(const Rules& rules) {
    std::optional<Approximation> unsure;
    for (const Rung& rung : rungs_) {
      for (const Script& script : rung) {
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
  std::span<const Rung> rungs_;
  const GoOn& go_on_;
};

}  // namespace

Json find_needed_orders(Explorer& explorer, const DebugInfo& debug, std::span<const Rung> rungs,
                        std::span<const Rules> models, const GoOn& go_on) try {
  Weakener weakener(explorer, rungs, go_on);
  std::map<Memory, Rules> together;
  Json list = Json::array();
  for (const Spot& spot : spots_of(explorer, debug)) {
    Json& json = list.emplace_back(Json{{"where", fmt::format("{}:{}", spot.place.file, spot.place.line)},
                                        {"column", spot.place.column},
                                        {"what", name(spot.site.act)},
                                        {"order", name(spot.site.order)},
                                        {"needs", Json::array()}});
    for (const Rules& model : models) {
      const Memory memory = model.memory;
      Rules alone = model;
      const Weakener::Need need = weakener.weaken(spot, alone);
      // Two orders may each make up for the other, so that either can go but not both.
      const Order jointly =
          need.order == spot.site.order
              ? need.order
              : weakener.weaken(spot, together.try_emplace(memory, model).first->second).order;
      Json& entry = json["needs"].emplace_back(Json{{"memory", name(memory)},
                                                    {"alone", show_order(spot.site, need.order)},
                                                    {"together", show_order(spot.site, jointly)}});
      if (need.unsure) entry["unsure"] = describe(*need.unsure).name;
      if (!need.below) continue;
      entry["weakened_to"] = show_order(spot.site, need.tried);
      entry["counterexample"] =
          give_account(explorer.library(), debug, shrink(explorer, *need.below, Seconds{0.3}));
    }
  }
  return list;
} catch (const TimeIsUp&) {
  return nullptr;
}

}  // namespace bhat::exploration
