#pragma once

#include <map>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "datatypes/iri.h"
#include "plugin/documents/jsonld/context.h"
#include "plugin/documents/jsonld/read_options.h"
#include "plugin/documents/jsonld/term_definer.h"

namespace rasqal_ext::documents::jsonld {

/// The Context Processing algorithm, for one document. It remembers its results, since each node of a type
/// asks for the same one.
class ContextProcessor {
 public:
  enum class Scope { Node, Property, Type, TypeMap };

  ContextProcessor(const ReadOptions& options, Prefixes& prefixes) : options_(options), prefixes_(prefixes) {}

  SharedContext initial();
  /// With the `@context` entry of a node.
  SharedContext with_embedded(const SharedContext& active, const Json& local);
  /// With the term's scoped context, if there is such a term and it has one.
  SharedContext with_scoped(const SharedContext& active, const TermDefinition* term, Scope scope);

 private:
  struct Invocation {
    std::string base_url;
    std::vector<std::string> remote_contexts;
    bool overrides_protected = false;
    bool propagates = true;
    bool validates_scoped = true;
  };
  struct Loaded {
    std::string iri;
    Json document;
  };
  /// The active context is kept, so that no other gets its address.
  using Key = std::tuple<SharedContext, Scope, const Json*, std::string>;

  SharedContext remembered(Key key, const Json& local, const std::string& base_url);
  Context process(Context result, const Json& local, Invocation invocation);
  Context process_remote(Context result, const std::string& reference, const Invocation& invocation);
  void process_definition(Context& result, const Json& definition, const Invocation& invocation);
  LocalContext with_import(const Json& definition, const std::string& base_url);
  const Loaded& load(const std::string& reference, const std::string& base_url);

  const ReadOptions& options_;
  Prefixes& prefixes_;
  std::map<std::string, Loaded> loaded_;
  std::map<Key, SharedContext> results_;
};

}  // namespace rasqal_ext::documents::jsonld
