#include "plugin/storage/triples_source/source_store.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <array>

#include "datatypes/limits/current_query.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/lazy_terms.h"
#include "plugin/storage/stored_spellings.h"

namespace rasqal_ext::storage {
namespace {

using redland::fields;
using redland::made;

/// A source has no way to tell of changes, so it is read as it is at each moment.
class SourceSnapshot final : public Snapshot {
 public:
  explicit SourceSnapshot(rasqal_query* query)
      : query_(query), source_(redland::rasqal_new_triples_source(query)) {
    if (!source_) throw StoreFailure("the application's triples source could not be opened");
    for (const rasqal_data_graph* graph : redland::items<rasqal_data_graph>(fields(query).data_graphs)) {
      if (graph->name_uri == nullptr) continue;
      const TermId name = terms_.intern(Kind::Iri, redland::text_of(graph->name_uri));
      if (!has_context(name)) names_.push_back(name);
    }
  }

  const StoredTerms& terms() const override { return stored_terms_; }
  const StoredSpellings* spellings() const override { return &spellings_; }

  bool match(TermId context, const Triple& pattern, TripleSink sink) const override {
    if (!stored_terms_.knows(pattern)) return true;
    // A source keeps its place in Rasqal's variables, so each match runs to its end before the next.
    absl::flat_hash_set<Triple> seen;
    std::vector<Triple> found;
    for (const Value& object : ways_to_write(pattern[2])) {
      for_each_match(context, pattern, object, [&](const Triple& triple) {
        if (matches(pattern, triple) && seen.insert(triple).second) found.push_back(triple);
      });
    }
    return found.empty() || sink(found);
  }

  double estimate(TermId /*context*/, const Triple& pattern, unsigned also_bound) const override {
    constexpr std::array<double, 3> selectivity{1e-5, 1e-1, 1e-4};
    double rows = 1e6;
    for (std::size_t position = 0; position < 3; ++position) {
      if (pattern[position] != no_term || (also_bound >> position & 1U) != 0) rows *= selectivity[position];
    }
    return rows;
  }

  std::vector<TermId> contexts() const override { return names_; }
  bool has_context(TermId name) const override { return std::ranges::count(names_, name) != 0; }
  std::vector<TermId> contexts_of(const Triple& triple) const override {
    std::vector<TermId> holders = names_;
    holders.push_back(no_context);
    std::erase_if(holders, [&](TermId context) { return !has_match(context, triple); });
    return holders;
  }

 private:
  /// To Rasqal, "a" and "a"^^xsd:string are two terms.
  std::vector<Value> ways_to_write(TermId object) const {
    const Value term = stored_terms_.at(object);
    const std::span<const Value> seen = spellings_.unusual(object);
    std::vector<Value> all{term};
    all.insert(all.end(), seen.begin(), seen.end());
    if (seen.empty() && term.is(Kind::String) && !term.is_derived())
      all.push_back(Value::as_written(term.text(), {}, term.datatype_iri()));
    return all;
  }

  /// Of a literal that the source gave or was asked for.
  void note_spelling(const Triple& triple, rasqal_literal* object) const {
    if (object->type == RASQAL_LITERAL_URI || object->type == RASQAL_LITERAL_BLANK) return;
    spellings_.note(triple,
                    unusual_spelling(terms_[triple[2]], {redland::chars(object->string), object->string_len},
                                     object->language != nullptr ? object->language : "",
                                     object->datatype != nullptr ? redland::text_of(object->datatype) : ""));
  }

  void for_each_match(TermId context, const Triple& pattern, const Value& object,
                      absl::FunctionRef<void(const Triple&)> visit) const {
    rasqal_world* world = fields(query_).world;
    const redland::VariableTable table{made(rasqal_new_variables_table(world))};
    std::array<redland::Variable, 3> variables;
    rasqal_triple_meta meta{};
    const auto term = [&](std::size_t position) {
      if (pattern[position] != no_term)
        return redland::to_parsed_literal(world, position == 2 ? object : terms_[pattern[position]]);
      variables[position] = redland::new_variable(table.get(), std::string(1, "spo"[position]));
      meta.bindings[position] = variables[position].get();
      meta.parts = static_cast<rasqal_triple_parts>(static_cast<unsigned>(meta.parts) | 1U << position);
      return redland::variable_literal(world, variables[position].get());
    };
    const redland::Pattern asked = redland::new_pattern(term(0), term(1), term(2));
    if (context != no_context && context != every_context) {
      rasqal_triple_set_origin(asked.get(), redland::to_literal(world, terms_[context]).release());
    }
    const redland::Owned<rasqal_triple_meta, redland::rasqal_reset_triple_meta> reset_at_end{&meta};
    meta.triples_match = redland::rasqal_new_triples_match(query_, source_.get(), &meta, asked.get());
    for (; meta.triples_match != nullptr && redland::rasqal_triples_match_is_end(meta.triples_match) == 0;
         redland::rasqal_triples_match_next_match(meta.triples_match)) {
      current_budget().tick(16);
      if (redland::rasqal_triples_match_bind_match(meta.triples_match, meta.bindings, meta.parts) == 0)
        continue;
      Triple triple = pattern;
      for (std::size_t position = 0; position < 3; ++position) {
        if (variables[position])
          triple[position] = terms_.intern(redland::to_value(variables[position]->value));
      }
      if (std::ranges::count(triple, no_term) != 0) continue;
      note_spelling(triple, variables[2] ? variables[2]->value : asked->object);
      visit(triple);
    }
  }

  rasqal_query* query_;
  redland::Owned<rasqal_triples_source, redland::rasqal_free_triples_source> source_;
  LazyTerms stored_terms_;
  TermTable& terms_ = stored_terms_.table();
  mutable StoredSpellings spellings_{terms_};
  std::vector<TermId> names_;
};

class SourceStore final : public Store {
 public:
  explicit SourceStore(rasqal_query* query) : query_(query) {}

  std::shared_ptr<const Snapshot> snapshot() override { return std::make_shared<SourceSnapshot>(query_); }
  std::unique_ptr<Writer> begin() override {
    throw StoreFailure("a Rasqal triples source cannot be updated");
  }

 private:
  rasqal_query* query_;
};

}  // namespace

std::shared_ptr<Store> open_triples_source(rasqal_query* query) {
  return std::make_shared<SourceStore>(query);
}

}  // namespace rasqal_ext::storage
