#pragma once

#include <absl/container/flat_hash_set.h>

#include <memory>
#include <optional>

#include "plugin/storage/endpoint.h"
#include "plugin/storage/lazy_terms.h"
#include "plugin/storage/sparql/service.h"

namespace rasqal_ext::storage::sparql {

using RowSink = absl::FunctionRef<bool(std::span<const Value>)>;
using RowVisitor = absl::FunctionRef<void(std::span<const Value>)>;

/// One request's calls to the service, and the terms that it meets.
class Conversation final : public Endpoint {
 public:
  explicit Conversation(std::shared_ptr<Service> service);

  const Value& graph() const override { return service_->options().graph; }
  bool takes_only_joins() const override { return service_->options().takes_only_joins; }
  bool select(const documents::SelectQuery& query, RowSink sink) override;
  bool has_given(const Value& term) const override { return service_->has_blank(term); }
  bool may_have_split_blanks() const override { return replies_with_blanks_ > 1; }
  void explain() override { client_.explains = true; }

  /// For lookups, which call `note_blanks` for a reply whose blank nodes they give out. The cap is a
  /// StoreFailure, which SILENT does not hide.
  bool read(const documents::SelectQuery& query, RowSink sink);
  /// The same, but false if the reply reaches the cap or the query's limit.
  bool read_some(const documents::SelectQuery& query, RowVisitor visit);
  /// For a query that can be done without: also false if the server refuses it.
  bool try_to_read(const documents::SelectQuery& query, RowVisitor visit);
  void note_blanks() { ++replies_with_blanks_; }
  void update(const std::string& text);

  const LazyTerms& terms() const { return terms_; }
  /// For a term of a reply.
  TermId intern(const Value& term);
  bool is_blank(TermId term) const { return terms_.at(term).is(Kind::Blank); }
  /// The term in a query. Empty if the service cannot have it; throws if it has, but no query can name it.
  std::optional<std::string> text_of(TermId term) const;

 private:
  bool send(const documents::SelectQuery& query, RowSink sink);

  std::shared_ptr<Service> service_;
  documents::SparqlClient client_;
  LazyTerms terms_;
  absl::flat_hash_set<TermId> unwritable_terms_;
  std::size_t requests_ = 0;
  std::size_t replies_with_blanks_ = 0;
};

}  // namespace rasqal_ext::storage::sparql
