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

/// In every object but this library; the first that fits is taken. The redirections must last for ever.
void redirect_calls(std::span<const Redirection> redirections);
/// The same again, for the objects that have been loaded since. It returns at once when there are none.
void redirect_calls_of_new_objects();

enum class Owner { Rasqal, Librdf, Application };
/// Whose code a function is.
Owner owner_of(const void* function);

}  // namespace rasqal_ext::host
