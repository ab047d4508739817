#pragma once

#include <span>
#include <string_view>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/quad_set.h"

namespace rasqal_ext {

/// Takes statements one by one, in ids of its own.
class QuadSink {
 public:
  virtual ~QuadSink() = default;

  /// For an Iri, Blank or String.
  virtual TermId intern(Kind kind, std::string_view text) = 0;
  virtual TermId intern(const Value& term) = 0;
  /// A hint that terms with these values of `term_hash` come next.
  virtual void expect(std::span<const std::size_t> /*hashes*/) {}
  virtual void add(const Quad& quad) = 0;
};

/// Keeps them in memory.
class QuadCollector final : public QuadSink {
 public:
  explicit QuadCollector(Dictionary& terms) : terms_(terms) {}

  TermId intern(Kind kind, std::string_view text) override { return terms_.intern(kind, text); }
  TermId intern(const Value& term) override { return terms_.intern(term); }
  void expect(std::span<const std::size_t> hashes) override { terms_.own_terms().prefetch(hashes); }
  void add(const Quad& quad) override;

  Quads quads;

 private:
  Dictionary& terms_;
};

}  // namespace rasqal_ext
