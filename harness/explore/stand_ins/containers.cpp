// The parts of libstdc++'s lists, trees and hash tables that are compiled into its library, on its own nodes.
#include <list>
#include <map>
#include <unordered_map>

#include "explore/stand_ins/call.hpp"
#include "explore/stand_ins/table.hpp"

namespace bhat::exploration {
namespace {

// A list is a ring, with one node that has no value.
using ListNode = std::__detail::_List_node_base;

void join(LibraryCall call, ListNode* first, ListNode* second) {
  call.set(first->_M_next, second);
  call.set(second->_M_prev, first);
}

void hook(ListNode* node, ListNode* position) {
  const LibraryCall call = BHAT_THIS_CALL;
  ListNode* const before = call.get(position->_M_prev);
  join(call, node, position);
  join(call, before, node);
}

void unhook(ListNode* node) {
  const LibraryCall call = BHAT_THIS_CALL;
  ListNode* const before = call.get(node->_M_prev);
  join(call, before, call.get(node->_M_next));
}

void transfer(ListNode* position, ListNode* first, ListNode* end) {
  const LibraryCall call = BHAT_THIS_CALL;
  if (position == end) return;
  ListNode* const last = call.get(end->_M_prev);
  join(call, call.get(first->_M_prev), end);
  join(call, call.get(position->_M_prev), first);
  join(call, last, position);
}

void reverse_list(ListNode* head) {
  const LibraryCall call = BHAT_THIS_CALL;
  ListNode* node = head;
  do {
    ListNode* const next = call.get(node->_M_next);
    call.set(node->_M_next, call.get(node->_M_prev));
    call.set(node->_M_prev, next);
    node = next;
  } while (node != head);
}

void swap_lists(ListNode* one, ListNode* other) {
  const LibraryCall call = BHAT_THIS_CALL;
  const auto give = [&](ListNode* to, const ListNode* from, ListNode ends) {
    const bool empty = ends._M_next == from;
    join(call, to, empty ? to : ends._M_next);
    join(call, empty ? to : ends._M_prev, to);
  };
  const ListNode of_one = call.get(*one);
  give(one, other, call.get(*other));
  give(other, one, of_one);
}

// A red-black tree. Its header is red, has the root as its parent, and the first and last nodes as its
// children.
class Tree {
 public:
  using Node = std::_Rb_tree_node_base;
  enum Side : bool { left, right };

  explicit Tree(LibraryCall call, Node* header = nullptr) : call_(call), header_(header) {}

  // The node next to it in order, on that side. The header comes after the last.
  [[nodiscard]] Node* neighbour(Node* node, Side side) const {
    if (side == left && is_red(node) && parent(parent(node)) == node) return child(node, right);
    if (Node* const below = child(node, side)) return furthest(below, other(side));
    for (Node* above = parent(node);; node = above, above = parent(node)) {
      if (node != child(above, side) || parent(above) == node) return above;
    }
  }

  void insert(Node* node, Node* above, Side side) const {
    call_.set(*node, {std::_S_red, above, nullptr, nullptr});
    if (above == header_) {
      for (Node** link : {&header_->_M_parent, &header_->_M_left, &header_->_M_right}) call_.set(*link, node);
    } else {
      set_child(above, side, node);
      if (child(header_, side) == above) set_child(header_, side, node);
    }
    while (parent(node) != header_ && is_red(parent(node))) node = part_two_reds(node);
    if (is_red(parent(header_))) paint(parent(header_), false);
  }

  void erase(Node* node) const {
    for (const Side side : {left, right}) {
      if (child(header_, side) != node) continue;
      Node* const inner = child(node, other(side));
      set_child(header_, side, inner != nullptr ? furthest(inner, side) : parent(node));
    }
    // The place that falls empty is the node's own, or that of its successor, which takes over the node's.
    const bool has_both = child(node, left) != nullptr && child(node, right) != nullptr;
    Node* const moved = has_both ? furthest(child(node, right), left) : node;
    Node* const orphan = child(moved, child(moved, left) != nullptr ? left : right);
    Node* const above = parent(moved) == node ? moved : parent(moved);
    const bool loses_black = !is_red(moved);
    replace(moved, orphan);
    if (has_both) {
      for (const Side side : {left, right}) adopt(moved, side, child(node, side));
      replace(node, moved);
      paint(moved, is_red(node));
    }
    if (loses_black) make_up_black(orphan, above);
  }

 private:
  static Side other(Side side) { return side == left ? right : left; }
  static Node*& link_of(Node* node, Side side) { return side == left ? node->_M_left : node->_M_right; }

  [[nodiscard]] Node* parent(Node* node) const { return call_.get(node->_M_parent); }
  [[nodiscard]] Node* child(Node* node, Side side) const { return call_.get(link_of(node, side)); }
  [[nodiscard]] bool is_red(Node* node) const {
    return node != nullptr && call_.get(node->_M_color) == std::_S_red;
  }
  [[nodiscard]] Side side_of(Node* node, Node* above) const {
    return child(above, left) == node ? left : right;
  }
  void paint(Node* node, bool red) const { call_.set(node->_M_color, red ? std::_S_red : std::_S_black); }
  void set_child(Node* upper, Side side, Node* lower) const { call_.set(link_of(upper, side), lower); }

  [[nodiscard]] Node* furthest(Node* node, Side side) const {
    while (Node* const below = child(node, side)) node = below;
    return node;
  }

  void adopt(Node* upper, Side side, Node* lower) const {
    set_child(upper, side, lower);
    if (lower != nullptr) call_.set(lower->_M_parent, upper);
  }

  void replace(Node* old, Node* substitute) const {
    Node* const above = parent(old);
    call_.set(above == header_ ? header_->_M_parent : link_of(above, side_of(old, above)), substitute);
    if (substitute != nullptr) call_.set(substitute->_M_parent, above);
  }

  // The node goes down on that side.
  void rotate(Node* node, Side side) const {
    Node* const risen = child(node, other(side));
    adopt(node, other(side), child(risen, side));
    replace(node, risen);
    adopt(risen, side, node);
  }

  // The node and its parent are red. Returns the node for which that may now be so.
  [[nodiscard]] Node* part_two_reds(Node* node) const {
    Node* const top = parent(parent(node));
    const Side side = side_of(parent(node), top);
    paint(top, true);
    if (Node* const uncle = child(top, other(side)); is_red(uncle)) {
      paint(uncle, false);
      paint(parent(node), false);
      return top;
    }
    if (side_of(node, parent(node)) != side) rotate(parent(node), side);
    paint(child(top, side), false);
    rotate(top, other(side));
    return top;
  }

  // Paths through the node, which may be null, have one black too few.
  void make_up_black(Node* node, Node* above) const {
    for (; above != header_ && !is_red(node); node = above, above = parent(node)) {
      const Side side = side_of(node, above);
      const auto sibling = [&] { return child(above, other(side)); };
      if (is_red(sibling())) {
        paint(sibling(), false);
        paint(above, true);
        rotate(above, side);
      }
      if (!is_red(child(sibling(), other(side)))) {
        paint(sibling(), true);
        if (!is_red(child(sibling(), side))) continue;
        rotate(sibling(), other(side));
      }
      paint(sibling(), is_red(above));
      paint(above, false);
      paint(child(sibling(), other(side)), false);
      return rotate(above, side);
    }
    if (node != nullptr) paint(node, false);
  }

  LibraryCall call_;
  Node* header_;
};

template <Tree::Side Side>
Tree::Node* step_in_tree(Tree::Node* node) {
  return Tree(BHAT_THIS_CALL).neighbour(node, Side);
}

void insert_in_tree(bool on_the_left, Tree::Node* node, Tree::Node* above, Tree::Node* header) {
  Tree(BHAT_THIS_CALL, header).insert(node, above, on_the_left ? Tree::left : Tree::right);
}

Tree::Node* erase_from_tree(Tree::Node* node, Tree::Node* header) {
  Tree(BHAT_THIS_CALL, header).erase(node);
  return node;
}

// The real functions run on a copy.
using RehashPolicy = std::__detail::_Prime_rehash_policy;

template <class Function>
auto with_policy(LibraryCall call, RehashPolicy* policy, Function function) {
  RehashPolicy copy = call.get(*policy);
  const auto result = function(copy);
  call.set(policy->_M_next_resize, copy._M_next_resize);
  return result;
}

std::size_t next_bucket_count(RehashPolicy* policy, std::size_t least) {
  return with_policy(BHAT_THIS_CALL, policy, [&](RehashPolicy& copy) { return copy._M_next_bkt(least); });
}

std::pair<bool, std::size_t> need_rehash(RehashPolicy* policy, std::size_t buckets, std::size_t items,
                                         std::size_t more) {
  return with_policy(BHAT_THIS_CALL, policy,
                     [&](RehashPolicy& copy) { return copy._M_need_rehash(buckets, items, more); });
}

std::size_t hash_bytes(const void* bytes, std::size_t size, std::size_t seed) {
  BHAT_THIS_CALL.announce(Act::read, bytes, size);
  return std::_Hash_bytes(bytes, size, seed);
}

// libc++'s. The count is one less than the owners, and the last calls the fifth virtual function.
struct SharedCounts {
  using Function = void (*)(SharedCounts*);
  const Function* functions;
  std::int64_t strong;
  std::int64_t weak;
};

void release_weak(SharedCounts* counts) {
  const LibraryCall call = BHAT_THIS_CALL;
  Request request{.act = Act::subtract,
                  .order = Order::acq_rel,
                  .size = 8,
                  .address = &counts->weak,
                  .pc = call.pc,
                  .operand = 1,
                  .label = "count down"};
  Fiber::ask(request);
  if (request.result == 0) call.get(counts->functions)[4](counts);
}

}  // namespace

void add_containers(StandIns& table) {
  table.add(hook, {"std::__detail::_List_node_base::_M_hook"});
  table.add(unhook, {"std::__detail::_List_node_base::_M_unhook"});
  table.add(transfer, {"std::__detail::_List_node_base::_M_transfer"});
  table.add(reverse_list, {"std::__detail::_List_node_base::_M_reverse"});
  table.add(swap_lists, {"std::__detail::_List_node_base::swap"});
  table.add(step_in_tree<Tree::right>, {"std::_Rb_tree_increment"});
  table.add(step_in_tree<Tree::left>, {"std::_Rb_tree_decrement"});
  table.add(insert_in_tree, {"std::_Rb_tree_insert_and_rebalance"});
  table.add(erase_from_tree, {"std::_Rb_tree_rebalance_for_erase"});
  table.add(next_bucket_count, {"std::__detail::_Prime_rehash_policy::_M_next_bkt"});
  table.add(need_rehash, {"std::__detail::_Prime_rehash_policy::_M_need_rehash"});
  table.add(hash_bytes, {"std::_Hash_bytes"});
  table.add(release_weak, {"std::__shared_weak_count::__release_weak"});
  table.ignore({"std::__shared_weak_count::~__shared_weak_count", "std::allocator<char>"});
  table.allow({"std::__next_prime", "std::_Sp_make_shared_tag::_S_eq"});
}

}  // namespace bhat::exploration
