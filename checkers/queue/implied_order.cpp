#include "queue/implied_order.hpp"

#include <algorithm>

#include "queue/pairing.hpp"

namespace bhat::queue {

ImpliedOrder::ImpliedOrder(const Chains& chains, Index items, const Deadline& deadline)
    : steps_(chains.steps),
      deadline_(deadline),
      width_(chains.firsts.size()),
      members_(width_),
      nodes_(steps_.size()),
      clocks_(steps_.size() * width_),
      changed_until_(width_) {
  const std::vector<bool> ever_taken = find_partners(items);
  place_in_chains(chains);
  start_clocks(chains);
  for (Index step = 0; step < steps_.size() && contradiction_ == kNobody; ++step) {
    if (steps_[step].role == 0) continue;
    for (std::size_t chain = 0; chain < width_; ++chain) raised_.push_back(step * width_ + chain);
    const bool in_order =
        steps_[step].role != kPut || nodes_[step].partner == kNobody || link(step, nodes_[step].partner);
    if (!in_order || !follow_up()) contradiction_ = step;
  }
  if (std::ranges::none_of(steps_, [](const ChainStep& step) { return step.role == kPendingTake; }))
    put_leftovers_last(ever_taken);
  unchosen_clocks_ = clocks_;
  std::ranges::fill(changed_until_, 0);
}

// Returns which values some dequeue had.
std::vector<bool> ImpliedOrder::find_partners(Index items) {
  constexpr Index kSeveral = kNobody - 1;
  std::vector<std::array<Index, 2>> steps_of(items, {kNobody, kNobody});
  std::vector<bool> ever_taken(items);
  for (Index step = 0; step < steps_.size(); ++step) {
    if (steps_[step].role != kPut && steps_[step].role != kTake) continue;
    Index& only = steps_of[steps_[step].item][steps_[step].role == kPut ? 0 : 1];
    only = only == kNobody ? step : kSeveral;
    if (steps_[step].role == kTake) ever_taken[steps_[step].item] = true;
  }
  for (const auto& [put, take] : steps_of) {
    if (put < kSeveral && take < kSeveral)
      std::tie(nodes_[put].partner, nodes_[take].partner) = std::pair(take, put);
  }
  return ever_taken;
}

void ImpliedOrder::place_in_chains(const Chains& chains) {
  for (Index chain = 0; chain < width_; ++chain) {
    Node last{chain};
    for (Index step = chains.firsts[chain]; step != kNobody; step = steps_[step].next, ++last.place) {
      last.partner = nodes_[step].partner;
      if (last.partner != kNobody) (steps_[step].role == kPut ? last.last_put : last.last_take) = step;
      if (steps_[step].role == kFindsEmpty) last.last_empty = step;
      nodes_[step] = last;
      members_[chain].push_back(step);
    }
  }
}

void ImpliedOrder::start_clocks(const Chains& chains) {
  for (Index chain = 0; chain < width_; ++chain) {
    deadline_.keep();
    for (Index other = 0; other < width_; ++other) {
      Index count = 0;
      for (const Index step : members_[chain]) {
        while (count < members_[other].size() && steps_[members_[other][count]].due < steps_[step].begin)
          ++count;
        clocks_[step * width_ + other] = other == chain ? nodes_[step].place : count;
      }
    }
    if (chain < chains.returning) continue;
    if (const Chains::Wait& wait = chains.waits[chain - chains.returning]; wait.last != kNobody)
      clocks_[members_[chain][0] * width_ + wait.chain] = nodes_[wait.last].place + 1;
  }
}

// A value that never comes out went in after all that do, and after the queue was last empty.
void ImpliedOrder::put_leftovers_last(const std::vector<bool>& ever_taken) {
  for (const Indexes& chain : members_) {
    const auto leftover = std::ranges::find_if(
        chain, [&](Index step) { return steps_[step].role == kPut && !ever_taken[steps_[step].item]; });
    if (leftover == chain.end()) continue;
    for (const Indexes& other : members_) {
      for (const Index earlier : {nodes_[other.back()].last_put, nodes_[other.back()].last_empty}) {
        if (contradiction_ == kNobody && earlier != kNobody && !add(earlier, *leftover))
          contradiction_ = *leftover;
      }
    }
  }
}

bool ImpliedOrder::link(Index a, Index b) {
  if (before(a, b)) return true;
  if (a == b || before(b, a)) return false;
  source_.assign(clocks_.begin() + a * width_, clocks_.begin() + (a + 1) * width_);
  source_[nodes_[a].chain] = nodes_[a].place + 1;
  for (std::size_t chain = 0; chain < width_; ++chain) {
    const Indexes& members = members_[chain];
    auto later =
        std::ranges::partition_point(members, [&](Index step) { return step != b && !before(b, step); });
    for (; later != members.end() && !before(a, *later); ++later) {
      changed_until_[chain] = std::max(changed_until_[chain], nodes_[*later].place + 1);
      for (std::size_t other = 0, at = *later * width_; other < width_; ++other, ++at) {
        if (clocks_[at] >= source_[other]) continue;
        if (!saved_.empty()) changes_.push_back({at, clocks_[at]});
        clocks_[at] = source_[other];
        raised_.push_back(at);
      }
    }
  }
  return true;
}

// `earlier` has the last steps of one chain that come before `step`.
bool ImpliedOrder::draw_conclusions(Index step, const Node& earlier) {
  const auto partner_first = [&](Index first, Index then) {
    return first == kNobody || link(nodes_[first].partner, then);
  };
  if (steps_[step].role == kFindsEmpty) return partner_first(earlier.last_put, step);
  const Index partner = nodes_[step].partner;
  if (partner == kNobody) return true;
  if (steps_[step].role == kPut) return partner_first(earlier.last_put, partner);
  return partner_first(earlier.last_take, partner) &&
         (earlier.last_empty == kNobody || link(earlier.last_empty, partner));
}

bool ImpliedOrder::follow_up() {
  while (!raised_.empty()) {
    if (++work_ % 4096 == 0) deadline_.keep();
    const std::size_t at = raised_.back();
    raised_.pop_back();
    if (clocks_[at] > 0 &&
        !draw_conclusions(static_cast<Index>(at / width_), nodes_[members_[at % width_][clocks_[at] - 1]]))
      return false;
  }
  return true;
}

bool ImpliedOrder::add(Index a, Index b) { return link(a, b) && follow_up(); }

void ImpliedOrder::restore() {
  for (; changes_.size() > saved_.back(); changes_.pop_back())
    clocks_[changes_.back().at] = changes_.back().was;
  saved_.pop_back();
  raised_.clear();
}

Fingerprint ImpliedOrder::with_choices(Fingerprint print, const Indexes& puts, const Indexes& takes) const {
  Indexes first_left(width_);
  for (std::size_t chain = 0; chain < width_; ++chain) {
    const auto place_of = [&](Index head) { return head == kNobody ? kNobody : nodes_[head].place; };
    first_left[chain] = std::min(place_of(puts[chain]), place_of(takes[chain]));
  }
  for (std::size_t chain = 0; chain < width_; ++chain) {
    for (Index place = first_left[chain]; place < changed_until_[chain]; ++place) {
      const Index step = members_[chain][place];
      const Index head = (steps_[step].role == kPut ? puts : takes)[chain];
      if (head == kNobody || place < nodes_[head].place) continue;
      for (std::size_t other = 0, at = step * width_; other < width_; ++other, ++at) {
        if (clocks_[at] > std::max(unchosen_clocks_[at], first_left[other]))
          print.add((at + 1) * steps_.size() + clocks_[at]);
      }
    }
  }
  return print;
}

}  // namespace bhat::queue
