#pragma once

#include <absl/container/node_hash_map.h>

#include "plugin/algebra/logical_plan.h"

namespace rasqal_ext::algebra {

/// All that a pattern binds or reads, at any depth.
struct Mentioned {
  SlotSet slots;
  bool has_parameters = false;
  bool has_service = false;
};

/// Works each pattern out once.
class Mentions {
 public:
  const Mentioned& of(const Pattern& pattern);

 private:
  absl::node_hash_map<const Pattern*, Mentioned> known_;
};

}  // namespace rasqal_ext::algebra
