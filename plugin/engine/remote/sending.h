#pragma once

#include <cstddef>
#include <memory>

#include "plugin/engine/remote/gathering.h"
#include "plugin/engine/remote/offers.h"

namespace rasqal_ext::engine {

enum class Delivery {
  Kept,            ///< for the rows and runs that follow
  Streamed,        ///< the first time, each solution goes on as it arrives
  StreamedValues,  ///< the same, and they get no ids: see `extend_unnumbered`
};

/// Has the store's endpoint solve a pattern. It runs `local` instead where the active graphs are not the
/// endpoint's, the request has changed them, a term cannot be named, or the endpoint declines. `number` is
/// its place in Frame::kept.
std::unique_ptr<RemoteJoin> send_to_endpoint(Offer offer, Delivery delivery, Pipeline local,
                                             std::size_t number);

}  // namespace rasqal_ext::engine
