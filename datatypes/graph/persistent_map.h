#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "datatypes/graph/graph.h"

namespace rasqal_ext {

/// A map from ids with the semantics of a value, as TripleSet has them. A change copies one path of a
/// digital search tree, in which each level branches on two more bits of the key.
template <class T>
class PersistentMap {
 public:
  /// True of a map and its unchanged copies.
  bool operator==(const PersistentMap&) const = default;

  bool empty() const { return root_ == nullptr; }

  const T* find(TermId key) const {
    const Node* node = root_.get();
    for (TermId rest = key; node != nullptr && node->key != key; rest /= branches)
      node = node->children[rest % branches].get();
    return node != nullptr ? &node->value : nullptr;
  }
  /// The value, if there is exactly one.
  const T* only() const { return root_ && root_->first_child() == branches ? &root_->value : nullptr; }
  /// Calls `visit(key, value)`, in no useful order, until it returns false.
  template <class Visitor>
  bool for_each(const Visitor& visit) const {
    return visit_all(root_, visit);
  }

  void set(TermId key, T value) { root_ = with(root_, key, key, value); }
  void erase(TermId key) { root_ = without(root_, key, key); }

 private:
  static constexpr TermId branches = 4;

  struct Node;
  using Link = std::shared_ptr<const Node>;
  struct Node {
    std::size_t first_child() const {
      return static_cast<std::size_t>(
          std::ranges::find_if(children, [](const Link& child) { return child != nullptr; }) -
          children.begin());
    }

    TermId key;
    T value;
    std::array<Link, branches> children;
  };

  template <class Visitor>
  static bool visit_all(const Link& node, const Visitor& visit) {
    return !node ||
           (visit(node->key, node->value) &&
            std::ranges::all_of(node->children, [&](const Link& child) { return visit_all(child, visit); }));
  }

  static Link with(const Link& node, TermId key, TermId rest, T& value) {
    auto copy = std::make_shared<Node>(node ? *node : Node{key, {}, {}});
    Link& child = copy->children[rest % branches];
    if (copy->key == key) {
      copy->value = std::move(value);
    } else {
      child = with(child, key, rest / branches, value);
    }
    return copy;
  }

  static Link without(const Link& node, TermId key, TermId rest) {
    if (!node) return nullptr;
    if (node->key == key) return without_own_entry(*node);
    auto copy = std::make_shared<Node>(*node);
    copy->children[rest % branches] = without(node->children[rest % branches], key, rest / branches);
    return copy;
  }

  /// Any key below a node may stand in it, so a child's entry moves up.
  static Link without_own_entry(const Node& node) {
    const std::size_t branch = node.first_child();
    if (branch == branches) return nullptr;
    const Node& child = *node.children[branch];
    auto copy = std::make_shared<Node>(Node{child.key, child.value, node.children});
    copy->children[branch] = without_own_entry(child);
    return copy;
  }

  Link root_;
};

}  // namespace rasqal_ext
