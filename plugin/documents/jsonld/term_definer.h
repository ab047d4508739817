#pragma once

#include <map>
#include <string>
#include <string_view>

#include "plugin/documents/jsonld/context.h"

namespace rasqal_ext::documents::jsonld {

/// The entries of one context definition, with those of its import. The values lie in their documents.
using LocalContext = std::map<std::string_view, const Json*>;

/// The algorithm Create Term Definition, for the terms of one local context.
class TermDefiner {
 public:
  struct Options {
    const std::string& base_url;
    bool protects;
    bool overrides_protected;
    /// Throws if a scoped context has an error.
    absl::FunctionRef<void(const Json& scoped)> validate;
  };

  TermDefiner(Context& active, const LocalContext& local, Options options)
      : active_(active), local_(local), options_(options) {}

  /// Does nothing for a term that the local context lacks, or that is defined already.
  void define(std::string_view term);

 private:
  enum class Progress { Begun, Done };

  /// Empty if the definition is to be ignored.
  std::optional<TermDefinition> create(std::string_view term, const Json& value);
  void read_type(const Json& type, TermDefinition& definition);
  void read_reverse(const Json& value, TermDefinition& definition);
  void read_id(std::string_view term, const Json& id, bool is_simple, TermDefinition& definition);
  Iri implied_iri(std::string_view term);
  void read_options(std::string_view term, const Json& value, TermDefinition& definition);
  Iri expand(std::string_view value);

  Context& active_;
  const LocalContext& local_;
  Options options_;
  std::map<std::string_view, Progress> progress_;
};

}  // namespace rasqal_ext::documents::jsonld
