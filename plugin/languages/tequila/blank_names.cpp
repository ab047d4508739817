#include "plugin/languages/tequila/blank_names.h"

#include <utility>

namespace rasqal_ext::languages::tequila {
namespace {

constexpr const char* query_source = "q";
/// The data, or `construct`. A node's number tells all of these apart.
constexpr const char* hidden_source = "h";
/// Not UTF-8, so no text of the query's can run together with a hidden name and spell another.
constexpr char fence = '\xff';

}  // namespace

TermId BlankNames::written(std::string_view label) { return node_named({query_source, std::string(label)}); }

TermId BlankNames::concatenate(const Value& left, const Value& right) {
  Name name = name_of(left);
  const Name suffix = name_of(right);
  const std::size_t size =
      name.source.size() + name.local.size() + suffix.source.size() + suffix.local.size();
  context_.budget().require(&Limits::string_bytes, size);
  context_.budget().tick(static_cast<std::int64_t>(size / 64));
  if (name.source != query_source || suffix.source != query_source) name.source += suffix.source;
  name.local += suffix.local;
  return node_named(std::move(name));
}

BlankNames::Name BlankNames::name_of(const Value& term) {
  if (!term.is(Kind::Blank)) return {query_source, term.lexical()};
  const TermId node = terms_.intern(term);
  if (const auto found = names_.find(node); found != names_.end()) return *found->second;
  return {hidden_source, fence + std::to_string(node) + fence};
}

TermId BlankNames::node_named(Name name) {
  const auto [entry, is_new] = nodes_.try_emplace(std::move(name));
  if (is_new) {
    entry->second = terms_.intern(context_.new_blank());
    names_[entry->second] = &entry->first;
  }
  return entry->second;
}

}  // namespace rasqal_ext::languages::tequila
