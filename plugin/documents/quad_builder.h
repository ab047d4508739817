#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "datatypes/graph/quad_sink.h"
#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::documents {

/// Where a reader puts the terms, statements and prefixes of one document.
class QuadBuilder {
 public:
  /// `blank_prefix` keeps this document's blank nodes apart from all others. Its default graph goes to
  /// `graph`.
  QuadBuilder(QuadSink& sink, std::string blank_prefix, TermId graph = no_context)
      : sink_(sink), blank_prefix_(std::move(blank_prefix)), default_graph_(graph) {}

  QuadSink& sink() const { return sink_; }
  /// For a part of the same document, in which every blank node has a label.
  QuadBuilder writing_to(QuadSink& other) const { return {other, blank_prefix_}; }

  TermId iri(std::string_view text) { return sink_.intern(Kind::Iri, text); }
  /// Faster for an IRI that is often the one before, as subjects are.
  TermId subject_iri(std::string_view text);
  TermId blank(std::string_view label) { return blank_of_kind("_", label); }
  TermId new_blank() { return numbered_blank(std::to_string(++blanks_made_)); }
  /// For a reader that numbers the nodes without labels itself.
  TermId numbered_blank(std::string_view number) { return blank_of_kind("g", number); }
  /// A language outranks a datatype. Either may be empty.
  TermId literal(std::string_view lexical, std::string_view datatype, std::string_view language = {});

  void add(const Triple& triple, TermId graph = no_context);
  /// The first of an RDF list of the items.
  TermId add_list(const std::vector<TermId>& items, TermId graph);
  void declare_prefix(std::string_view name, std::string_view namespace_iri);
  /// Blank nodes from here on are others, whatever their labels.
  void begin_next_part() { blank_prefix_ += 'x'; }

  Prefixes prefixes;

 private:
  TermId blank_of_kind(std::string_view kind, std::string_view label) {
    return sink_.intern(Kind::Blank, label_.assign(blank_prefix_).append(kind).append(label));
  }

  Budget& budget_ = current_budget();
  QuadSink& sink_;
  std::string blank_prefix_;
  TermId default_graph_;
  std::string label_;
  std::uint64_t blanks_made_ = 0;
  std::string last_subject_iri_;
  TermId last_subject_ = no_term;
};

/// The triples of all the graphs together.
std::vector<Triple> flattened(Quads quads);

/// Unless the name is taken, or there are as many prefixes as a writer should try on each IRI.
void add_prefix(Prefixes& prefixes, std::string_view name, std::string_view namespace_iri);

}  // namespace rasqal_ext::documents
