#pragma once

#include <memory>
#include <string>

/// For the test programs that call Redland and Rasqal.
namespace c_calls {

template <auto Free>
struct Freer {
  void operator()(auto* handle) const noexcept { Free(handle); }
};
template <class T, auto Free>
using Owned = std::unique_ptr<T, Freer<Free>>;

inline const unsigned char* bytes(const std::string& text) {
  return reinterpret_cast<const unsigned char*>(text.c_str());
}

}  // namespace c_calls
