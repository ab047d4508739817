#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>

#include "datatypes/graph/dictionary.h"
#include "functions/call_context.h"

namespace rasqal_ext::languages::tequila {

/// The two-part names of blank nodes in one run. Each name that the query writes or concatenates
/// stands for a new node, so it never meets a node of the data, or of an earlier query's result.
class BlankNames {
 public:
  BlankNames(CallContext& context, Dictionary& terms) : context_(context), terms_(terms) {}

  /// The node written `_:label`.
  TermId written(std::string_view label);
  /// `left` is a blank node, and `right` any term.
  TermId concatenate(const Value& left, const Value& right);

 private:
  struct Name {
    std::string source;  ///< a letter for each source that went into it
    std::string local;

    friend auto operator<=>(const Name&, const Name&) = default;
  };

  Name name_of(const Value& term);
  TermId node_named(Name name);

  CallContext& context_;
  Dictionary& terms_;
  std::map<Name, TermId> nodes_;
  std::unordered_map<TermId, const Name*> names_;
};

}  // namespace rasqal_ext::languages::tequila
