#pragma once

#include <cstddef>

#include "plugin/engine/join_table.h"

namespace rasqal_ext::engine {

/// Joins each row to solutions that a server has. It can ask for those of one row, but is far faster when it
/// is shown many beforehand.
class RemoteJoin : public JoinOperator {
 public:
  /// Calls its argument once for each row, with that row in the frame.
  using Rows = absl::FunctionRef<void(absl::FunctionRef<void()>)>;

  virtual void prefetch(Frame& frame, Rows rows) const = 0;
};

/// Holds back up to `most_rows` solutions of `input`, shows them to `join`, and lets them go on in their
/// order. `slots` are all that `input` may bind.
OperatorPtr gather(Pipeline input, Slots slots, const RemoteJoin& join, std::size_t most_rows);

}  // namespace rasqal_ext::engine
