#pragma once

#include <string>
#include <vector>

#include "plugin/documents/quad_builder.h"

namespace rasqal_ext::documents {

/// Records what a reader gives, so that one thread can read while another numbers the terms.
/// It does not notice that a term comes twice.
class QuadBatch final : public QuadSink {
 public:
  TermId intern(Kind kind, std::string_view text) override;
  TermId intern(const Value& term) override;
  void add(const Quad& quad) override { quads_.push_back(quad); }

  /// Gives the terms in their order, so they get the ids that they would without a batch. It is then empty.
  void pour_into(QuadBuilder& builder);

 private:
  struct Term {
    Kind kind;  ///< Unbound for the next of `values_`
    std::size_t text_size;
  };

  std::vector<Term> terms_;
  std::vector<std::size_t> hashes_;
  std::string texts_;
  std::vector<Value> values_;
  std::vector<Quad> quads_;
};

}  // namespace rasqal_ext::documents
