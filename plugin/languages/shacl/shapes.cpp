#include "plugin/languages/shacl/shapes.h"

namespace rasqal_ext::languages::shacl {

const Shape* Shapes::find(TermId node) const {
  const auto found = by_node_.find(node);
  return found != by_node_.end() ? found->second : nullptr;
}

Shape& Shapes::declare(TermId node) {
  Shape*& shape = by_node_[node];
  if (shape == nullptr) shape = &shapes_.emplace_back(Shape{.node = node});
  return *shape;
}

}  // namespace rasqal_ext::languages::shacl
