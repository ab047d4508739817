#pragma once

#include <utility>

#include "plugin/redland/layouts.h"

namespace rasqal_ext::redland {

/// Keeps Redland from reading each stored xsd:boolean, such as "1" or "maybe", as `true` or `false`.
class ExactBooleans {
 public:
  explicit ExactBooleans(librdf_world* world)
      : world_(fields(world)), xsd_namespace_(std::exchange(world_.xsd_namespace, world_.rdf_namespace)) {}
  ~ExactBooleans() { world_.xsd_namespace = xsd_namespace_; }
  ExactBooleans(const ExactBooleans&) = delete;
  ExactBooleans& operator=(const ExactBooleans&) = delete;

 private:
  LibrdfWorld& world_;
  librdf_uri* xsd_namespace_;
};

}  // namespace rasqal_ext::redland
