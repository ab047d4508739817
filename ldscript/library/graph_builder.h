#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "datatypes/vocabulary.h"
#include "ldscript/context.h"
#include "ldscript/values/graph_value.h"

namespace rasqal_ext::ldscript {

/// Describes things as blank nodes, with the classes and properties of one vocabulary.
class GraphBuilder {
 public:
  GraphBuilder(Context& context, Namespace vocabulary) : context_(context), vocabulary_(vocabulary) {}

  Value term(std::string_view name) const { return Value::iri(vocabulary_(name)); }
  Value node() { return context_.new_blank(); }
  Value node_of_type(const Value& type) {
    Value made = node();
    add_triple(made, Value::iri(ns::rdf("type")), type);
    return made;
  }
  Value node(std::string_view type) { return node_of_type(term(type)); }
  void add(const Value& subject, std::string_view property, const Value& object) {
    add_triple(subject, term(property), object);
  }

  /// The head of an RDF collection.
  Value collection(std::span<const Value> items) {
    Value head = Value::iri(ns::rdf("nil"));
    for (auto item = items.rbegin(); item != items.rend(); ++item) {
      const Value rest = std::exchange(head, node());
      add_triple(head, Value::iri(ns::rdf("first")), *item);
      add_triple(head, Value::iri(ns::rdf("rest")), rest);
    }
    return head;
  }

  Value finish() { return make_graph(std::move(triples_), context_.data().terms()); }

 protected:
  void add_triple(const Value& subject, const Value& predicate, const Value& object) {
    context_.budget().tick();
    Dictionary& terms = context_.data().terms();
    triples_.push_back({terms.intern(subject), terms.intern(predicate), terms.intern(object)});
  }

 private:
  Context& context_;
  Namespace vocabulary_;
  std::vector<Triple> triples_;
};

}  // namespace rasqal_ext::ldscript
