#pragma once

#include <optional>
#include <span>
#include <string_view>

/// Redirecting the calls that one loaded object makes to another, in the callers' offset tables.
/// Unlike interposing a symbol, it also works for a plugin that arrives by dlopen.
namespace rasqal_ext::host {

struct Redirection {
  std::string_view symbol;
  void* replacement;
  /// How the name of the one object to change starts; empty for the program. None for every object.
  std::optional<std::string_view> only_in;
};

template <class Function>
Redirection redirection(std::string_view symbol, Function* replacement,
                        std::optional<std::string_view> only_in = {}) {
  return {symbol, reinterpret_cast<void*>(replacement), only_in};
}

/// In every object but this library. It returns at once when nothing was loaded since the last call.
void redirect_calls(std::span<const Redirection> redirections);

/// The file of the loaded object that holds an address, without its folder; empty if there is none.
std::string_view object_name(const void* address);

}  // namespace rasqal_ext::host
