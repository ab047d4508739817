#include "plugin/languages/versa/flags.h"

namespace rasqal_ext::languages::versa {
namespace {

/// The specification spells the sort flags in two ways.
constexpr std::string_view unversioned_sort_names = "http://rdfinference.org/versa/sort/";

}  // namespace

std::optional<bool> Flag::read(const Item& item) const {
  const Item* scalar = item.first_scalar();
  if (scalar == nullptr) return std::nullopt;
  const std::string iri = scalar->as_string();
  const bool is_unversioned = space.iri == sort_names.iri && iri.starts_with(unversioned_sort_names);
  const std::string_view stem = is_unversioned ? unversioned_sort_names : space.iri;
  if (!iri.starts_with(stem)) return std::nullopt;
  const std::string_view name = std::string_view(iri).substr(stem.size());
  if (name.empty() || (name != on && name != off)) return std::nullopt;
  return name == on;
}

std::string Flag::choices() const {
  const auto spelled = [&](std::string_view name) {
    return std::string(space.prefix).append(":").append(name);
  };
  return off.empty() ? spelled(on) : spelled(off) + " or " + spelled(on);
}

}  // namespace rasqal_ext::languages::versa
