#pragma once

#include <condition_variable>
#include <list>
#include <mutex>

namespace rasqal_ext::database {

/// Lets updates in by the order of their coming. The stores' own locks have no order, and would starve some.
class WritersQueue {
 public:
  /// Waits for the earlier ones, unless the query's timeout or its cancelling ends that.
  class Turn {
   public:
    explicit Turn(WritersQueue& queue);
    ~Turn();
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;

   private:
    void leave() noexcept;

    WritersQueue& queue_;
    std::list<std::condition_variable>::iterator place_;
  };

 private:
  std::mutex lock_;
  /// The first has its turn.
  std::list<std::condition_variable> places_;
};

}  // namespace rasqal_ext::database
