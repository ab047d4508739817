#pragma once

#include <memory>
#include <utility>
#include <vector>

namespace rasqal_ext::engine {

/// What front ends keep beside an engine or an execution: one object of each type, made at its first use.
class Attachments {
 public:
  template <class T>
  T& get() {
    for (const auto& [type, object] : objects_) {
      if (type == &tag<T>) return *static_cast<T*>(object.get());
    }
    return *static_cast<T*>(objects_.emplace_back(&tag<T>, std::make_shared<T>()).second.get());
  }

 private:
  template <class T>
  static inline char tag = 0;

  std::vector<std::pair<const char*, std::shared_ptr<void>>> objects_;
};

}  // namespace rasqal_ext::engine
