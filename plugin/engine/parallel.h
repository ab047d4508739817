#pragma once

#include "plugin/engine/pipeline_builder.h"

namespace rasqal_ext::engine {

/// Puts the finished pipeline of `builder` under an operator that gives the same rows in the same order. Its
/// first steps are the source, whose rows are cut into numbered pieces. Threads run those through the next
/// steps, in rounds, and none lives while a row goes further.
///
/// Null, and nothing changes, if it expects too few rows or has no steps that threads can share. The source
/// must bind none of `unnumbered`. If it `is_eager`, threads start for the first rows, whatever those cost.
OperatorPtr share_among_threads(PipelineBuilder& builder, const algebra::SlotSet& unnumbered, bool is_eager);

}  // namespace rasqal_ext::engine
